package dev.satstream.generators.encoding.encoder;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds a graph whose neighbourhoods are the given sets, which is the star system problem. Equal neighbourhoods may have been
 * written once. The search gives a set to the vertex with the fewest left, and strikes out those that disagree about an edge.
 */
final class Neighbourhoods {
    private static final int STEPS_PER_VERTEX = 200;
    // The search recurses, and copies the choices at each step.
    private static final int MAX_VERTICES = 1500;

    private final List<BitSet> sets;
    private final int[] chosen;
    private long steps;

    private Neighbourhoods(List<BitSet> sets, int vertices) {
        this.sets = sets;
        chosen = new int[vertices];
        Arrays.fill(chosen, -1);
        steps = (long) STEPS_PER_VERTEX * vertices;
    }

    /** The sorted edges. An item's value, if it has one, is the vertex that its set belongs to. */
    static Optional<List<int[]>> edges(Collection<DataRule.Item> items, int vertices, boolean closed) {
        if (items.size() > vertices || vertices > MAX_VERTICES) {
            return Optional.empty();
        }
        List<BitSet> sets = new ArrayList<>();
        BitSet[] choices = Stream.generate(BitSet::new).limit(vertices).toArray(BitSet[]::new);
        for (DataRule.Item item : items) {
            BitSet set = new BitSet();
            item.members().forEach(set::set);
            IntStream.range(0, vertices)
                    .filter(v -> set.get(v) == closed
                            && (item.values().isEmpty() || item.values().get(0) == v))
                    .forEach(v -> choices[v].set(sets.size()));
            sets.add(set);
        }
        Neighbourhoods search = new Neighbourhoods(sets, vertices);
        return search.complete(choices) ? Optional.of(search.edges()) : Optional.empty();
    }

    private List<int[]> edges() {
        return IntStream.range(0, chosen.length)
                .boxed()
                .flatMap(u -> sets.get(chosen[u]).stream().filter(v -> v > u).mapToObj(v -> new int[] {u, v}))
                .toList();
    }

    private boolean complete(BitSet[] choices) {
        BitSet reachable = new BitSet();
        BitSet used = new BitSet();
        int vertex = -1;
        int open = 0;
        for (int v = 0; v < chosen.length; v++) {
            reachable.or(choices[v]);
            if (chosen[v] >= 0) {
                used.set(chosen[v]);
            } else if (open++ == 0 || choices[v].cardinality() < choices[vertex].cardinality()) {
                vertex = v;
            }
        }
        if (steps-- < 0 || reachable.cardinality() < sets.size() || used.cardinality() + open < sets.size()) {
            return false;
        }
        if (open == 0) {
            return true;
        }
        for (int set : choices[vertex].stream()
                .boxed()
                .sorted(Comparator.comparing(used::get))
                .toList()) {
            chosen[vertex] = set;
            if (complete(agreeing(choices, vertex))) {
                return true;
            }
        }
        chosen[vertex] = -1;
        return false;
    }

    private BitSet[] agreeing(BitSet[] choices, int vertex) {
        BitSet holding = new BitSet();
        IntStream.range(0, sets.size()).filter(set -> sets.get(set).get(vertex)).forEach(holding::set);
        BitSet[] left = new BitSet[choices.length];
        for (int v = 0; v < left.length; v++) {
            left[v] = (BitSet) choices[v].clone();
            if (v == vertex) {
                left[v].clear();
                left[v].set(chosen[v]);
            } else if (sets.get(chosen[vertex]).get(v)) {
                left[v].and(holding);
            } else {
                left[v].andNot(holding);
            }
        }
        return left;
    }
}
