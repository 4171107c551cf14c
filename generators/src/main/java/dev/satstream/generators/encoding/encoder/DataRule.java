package dev.satstream.generators.encoding.encoder;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/**
 * Clauses that depend on an instance's data. Each item of a relation fills the slots that the guards leave open, and gives a
 * clause for each value of the guards.
 *
 * @param relation its place among the encoding's
 */
public record DataRule(Pattern pattern, List<Guard> guards, int relation, View view) {
    /** What an item is. */
    public enum View {
        /** A tuple. More of them make more clauses. */
        TUPLES,
        /** An owner and the set of its members. In this view and the next ones, more tuples make wider clauses. */
        LISTS,
        /** A vertex and its neighbours. */
        NEIGHBOURS,
        /** A vertex, and itself with its neighbours. */
        CLOSED_NEIGHBOURS
    }

    /** The values of the open slots, if the pattern has any, and the members of its set. */
    public record Item(List<Integer> values, List<Integer> members) {
        public static Item of(int[] values, int[] members) {
            return new Item(
                    IntStream.of(values).boxed().toList(),
                    IntStream.of(members).boxed().toList());
        }
    }

    public int[] openSlots() {
        return pattern.slots(domain -> !guards.get(0).covers(domain));
    }

    public boolean isUnit() {
        return pattern.atoms().size() == 1
                && pattern.atoms().get(0).terms().stream().allMatch(term -> term >= 0);
    }

    /** Gives each item of the tuples, which must be sorted, as its values and its members. */
    public void forEachItem(Relation of, List<int[]> tuples, int[] sizes, BiConsumer<int[], int[]> action) {
        if (view == View.TUPLES) {
            tuples.forEach(tuple -> action.accept(tuple, Pattern.NO_MEMBERS));
        } else if (view == View.LISTS) {
            int owner = of.arity() - 1;
            for (int from = 0, to = 0; from < tuples.size(); from = to) {
                while (to < tuples.size() && Arrays.equals(tuples.get(from), 0, owner, tuples.get(to), 0, owner)) {
                    to++;
                }
                int[] members = new int[to - from];
                for (int i = from; i < to; i++) {
                    members[i - from] = tuples.get(i)[owner];
                }
                action.accept(tuples.get(from), members);
            }
        } else {
            int[][] neighbours = neighbours(of, tuples, sizes);
            for (int vertex = 0; vertex < neighbours.length; vertex++) {
                action.accept(new int[] {vertex}, neighbours[vertex]);
            }
        }
    }

    private int[][] neighbours(Relation graph, List<int[]> edges, int[] sizes) {
        int[] left = graph.degrees(0, edges, sizes);
        int[][] neighbours = new int[left.length][];
        for (int vertex = 0; vertex < left.length; vertex++) {
            neighbours[vertex] = new int[left[vertex] + (view == View.CLOSED_NEIGHBOURS ? 1 : 0)];
            Arrays.fill(neighbours[vertex], vertex);
        }
        for (int[] edge : edges) {
            neighbours[edge[0]][--left[edge[0]]] = edge[1];
            neighbours[edge[1]][--left[edge[1]]] = edge[0];
        }
        for (int[] members : neighbours) {
            Arrays.sort(members);
        }
        return neighbours;
    }

    /** The item that a clause stands for, if it has this rule's pattern. */
    Optional<Item> itemOf(int[] clause, ClauseParser parser, int[] openSlots) {
        return parser.matches(clause, pattern)
                ? Optional.of(Item.of(IntStream.of(openSlots).map(parser::value).toArray(), parser.members()))
                : Optional.empty();
    }

    /** The sorted tuples that give these items; empty if there are none. */
    public Optional<List<int[]>> tuplesOf(Collection<Item> items, Relation of, int[] sizes) {
        if (view == View.NEIGHBOURS || view == View.CLOSED_NEIGHBOURS) {
            return Neighbourhoods.edges(items, sizes[of.domains().get(0)], view == View.CLOSED_NEIGHBOURS);
        }
        List<int[]> tuples = new ArrayList<>();
        Set<List<Integer>> owners = new HashSet<>();
        for (Item item : items) {
            List<Integer> owner = item.values.isEmpty() ? List.of(owners.size()) : item.values;
            if (!owners.add(owner)) {
                return Optional.empty();
            }
            int[] first = owner.stream().mapToInt(Integer::intValue).toArray();
            if (view == View.TUPLES) {
                tuples.add(first);
            }
            item.members.forEach(member -> tuples.add(of.tuple(first, member)));
        }
        tuples.sort(Arrays::compare);
        boolean lacksLists = view == View.LISTS
                && openSlots().length > 0
                && owners.size() < of.owners(sizes).size();
        return lacksLists ? Optional.empty() : Optional.of(tuples);
    }
}
