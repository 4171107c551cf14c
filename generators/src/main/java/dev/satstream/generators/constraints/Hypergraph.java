package dev.satstream.generators.constraints;

import dev.satstream.core.Formula;
import dev.satstream.generators.structure.UnionFind;
import dev.satstream.generators.variation.Example;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A formula as parts, which are the vertices, and the constraints that join them.
 *
 * @param formula that of the example, and then a further copy of a clause for each further constraint that has it
 */
record Hypergraph(Example example, Formula formula, Parts parts, List<Constraint> constraints) {

    List<Constraint> of(Set<Kind> kinds) {
        return constraints.stream()
                .filter(constraint -> kinds.contains(constraint.kind))
                .toList();
    }

    /** The constraints on each part, by their places in the list. */
    List<List<Integer>> byPart(List<Constraint> some) {
        List<List<Integer>> byPart = Stream.<List<Integer>>generate(ArrayList::new)
                .limit(parts.count())
                .toList();
        for (int c = 0; c < some.size(); c++) {
            for (int part : some.get(c).scope) {
                byPart.get(part).add(c);
            }
        }
        return byPart;
    }

    /** How many constraints of these kinds each part has, if it has any. */
    int[] degrees(Set<Kind> kinds) {
        return byPart(of(kinds)).stream()
                .mapToInt(List::size)
                .filter(degree -> degree > 0)
                .toArray();
    }

    /** Whether the constraints of other kinds than these fall apart into small pieces, and are not, say, one counter over all parts. */
    boolean hasSmallBlocksWithout(Set<Kind> kinds) {
        int[] sizes = new int[parts.count()];
        IntStream.of(blocksWithout(kinds)).forEach(block -> sizes[block]++);
        return IntStream.of(sizes).allMatch(size -> size <= Math.max(1, sizes.length / 3));
    }

    /** The same number for the parts that constraints of other kinds than these hold together, such as those of one counter. */
    int[] blocksWithout(Set<Kind> kinds) {
        UnionFind sets = new UnionFind(parts.count());
        constraints.stream()
                .filter(constraint -> !kinds.contains(constraint.kind))
                .forEach(constraint ->
                        IntStream.of(constraint.scope).forEach(part -> sets.join(part, constraint.scope[0])));
        return IntStream.range(0, parts.count()).map(sets::root).toArray();
    }

    /** Each part's place in an order in which every constraint's head follows its other ends; empty if there is a cycle. */
    Optional<int[]> ranks() {
        List<Constraint> directed = constraints.stream()
                .filter(constraint -> constraint.head != Constraint.NO_HEAD)
                .toList();
        List<List<Integer>> byPart = byPart(directed);
        int[] awaited = new int[parts.count()];
        directed.forEach(constraint -> awaited[constraint.scope[constraint.head]] += constraint.scope.length - 1);
        Deque<Integer> ready = IntStream.range(0, awaited.length)
                .filter(part -> awaited[part] == 0)
                .boxed()
                .collect(Collectors.toCollection(ArrayDeque::new));
        int[] ranks = new int[awaited.length];
        int placed = 0;
        while (!ready.isEmpty()) {
            int part = ready.remove();
            ranks[part] = placed++;
            for (int c : byPart.get(part)) {
                int head = directed.get(c).scope[directed.get(c).head];
                if (head != part && --awaited[head] == 0) {
                    ready.add(head);
                }
            }
        }
        return placed == ranks.length ? Optional.of(ranks) : Optional.empty();
    }

    /** A side for each part, if these constraints are the edges of a bipartite graph on the parts. */
    Optional<int[]> sidesOfParts(List<Constraint> some) {
        return sides(
                parts.count(), some.stream().map(constraint -> constraint.scope).toList(), Comparator.naturalOrder());
    }

    /** A side for each of these constraints, if the parts are the edges of a bipartite graph on them, as between pigeons and holes. */
    Optional<int[]> sidesOfConstraints(List<Constraint> some) {
        return sides(
                some.size(),
                byPart(some).stream()
                        .map(on -> on.stream().mapToInt(Integer::intValue).toArray())
                        .toList(),
                Comparator.comparing(c -> some.get(c).kind));
    }

    /** In each component, the first vertex in this order gets side 0. */
    private static Optional<int[]> sides(int vertices, List<int[]> edges, Comparator<Integer> order) {
        // Vertex v on the other side is v + vertices.
        UnionFind sets = new UnionFind(2 * vertices);
        edges.stream().filter(edge -> edge.length == 2).forEach(edge -> {
            sets.join(edge[0], edge[1] + vertices);
            sets.join(edge[1], edge[0] + vertices);
        });
        if (edges.stream().anyMatch(edge -> edge.length > 2)
                || IntStream.range(0, vertices).anyMatch(v -> sets.root(v) == sets.root(v + vertices))) {
            return Optional.empty();
        }
        BitSet second = new BitSet();
        for (int v : IntStream.range(0, vertices).boxed().sorted(order).toList()) {
            if (!second.get(sets.root(v))) {
                second.set(sets.root(v + vertices));
            }
        }
        return Optional.of(IntStream.range(0, vertices)
                .map(v -> second.get(sets.root(v)) ? 1 : 0)
                .toArray());
    }
}
