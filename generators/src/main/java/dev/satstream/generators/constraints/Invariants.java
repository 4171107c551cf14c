package dev.satstream.generators.constraints;

import dev.satstream.generators.structure.Randomness;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * What all train formulas have in common, and so all new ones must.
 *
 * @param moved the kinds that are joined anew
 * @param movedOverlap the most parts that two of those constraints share
 * @param fixedOverlap the most that one of them shares with a constraint that stays
 * @param joinsBlocks whether each of their ends is in another {@linkplain Hypergraph#blocksWithout block}
 * @param freeDegrees the kinds whose ends fall on the parts as by chance. For the others, each part keeps its number of ends.
 * @param freeParity whether the XORs' right sides look like coin tosses
 */
record Invariants(
        Set<Kind> moved,
        int movedOverlap,
        int fixedOverlap,
        boolean joinsBlocks,
        boolean isAcyclic,
        boolean partsHaveSides,
        boolean constraintsHaveSides,
        Set<Kind> freeDegrees,
        boolean freeParity) {

    private static final double MAX_PARITY_BIAS = 0.15;

    /** With all degrees fixed. */
    static Invariants of(List<Hypergraph> graphs, Set<Kind> moved) {
        double odd = graphs.stream()
                .flatMapToInt(graph -> graph.of(Set.of(Kind.XOR)).stream()
                        .mapToInt(xor -> Randomness.negatives(graph.formula(), xor.clauses[0]) % 2))
                .average()
                .orElse(0);
        return new Invariants(
                moved,
                graphs.stream()
                        .mapToInt(graph -> overlap(graph, moved, true))
                        .max()
                        .orElseThrow(),
                graphs.stream()
                        .mapToInt(graph -> overlap(graph, moved, false))
                        .max()
                        .orElseThrow(),
                graphs.stream().allMatch(graph -> joinsBlocks(graph, moved)),
                graphs.stream()
                                .anyMatch(graph -> graph.of(moved).stream()
                                        .anyMatch(constraint -> constraint.head != Constraint.NO_HEAD))
                        && graphs.stream().allMatch(graph -> graph.ranks().isPresent()),
                graphs.stream()
                        .allMatch(graph -> graph.sidesOfParts(graph.of(moved)).isPresent()),
                graphs.stream()
                        .allMatch(graph ->
                                graph.sidesOfConstraints(graph.of(moved)).isPresent()),
                Set.of(),
                moved.contains(Kind.XOR) && Math.abs(odd - 0.5) < MAX_PARITY_BIAS);
    }

    /** In an acyclic formula the degrees stay all the same, since free ends would gather at the first parts. */
    Invariants withFreeDegrees(Set<Kind> kinds) {
        return new Invariants(
                moved,
                movedOverlap,
                fixedOverlap,
                joinsBlocks,
                isAcyclic,
                partsHaveSides,
                constraintsHaveSides,
                isAcyclic ? Set.of() : kinds,
                freeParity);
    }

    private static int overlap(Hypergraph graph, Set<Kind> moved, boolean withMoved) {
        List<Constraint> all = graph.constraints();
        List<List<Integer>> byPart = graph.byPart(all);
        int[] shared = new int[all.size()];
        int[] sharedWith = new int[all.size()];
        boolean[] isMoved = new boolean[all.size()];
        IntStream.range(0, all.size()).forEach(c -> isMoved[c] = moved.contains(all.get(c).kind));
        int most = 1;
        for (int c = 0; c < all.size(); c++) {
            for (int end = 0; isMoved[c] && end < all.get(c).scope.length; end++) {
                for (int other : byPart.get(all.get(c).scope[end])) {
                    shared[other] = sharedWith[other] == c + 1 ? shared[other] + 1 : 1;
                    sharedWith[other] = c + 1;
                    most = other != c && isMoved[other] == withMoved ? Math.max(most, shared[other]) : most;
                }
            }
        }
        return most;
    }

    private static boolean joinsBlocks(Hypergraph graph, Set<Kind> moved) {
        int[] blocks = graph.blocksWithout(moved);
        return graph.of(moved).stream()
                .allMatch(constraint -> IntStream.of(constraint.scope)
                                .map(part -> blocks[part])
                                .distinct()
                                .count()
                        == constraint.scope.length);
    }

    String describe() {
        List<String> kept = new ArrayList<>();
        kept.add(
                freeDegrees.isEmpty()
                        ? "the degrees"
                        : freeDegrees.equals(moved) ? "degrees as by chance" : "some of the degrees");
        kept.add(
                movedOverlap == 1
                        ? "no two share more than one end"
                        : "no two share more than " + movedOverlap + " ends");
        if (partsHaveSides || constraintsHaveSides) {
            kept.add("two sides");
        }
        if (isAcyclic) {
            kept.add("no cycle");
        }
        return String.join("; ", kept) + (freeParity ? "; the XORs' right sides are tossed for" : "");
    }
}
