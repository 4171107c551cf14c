package dev.satstream.generators.structure;

import static java.util.Objects.requireNonNull;

import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.LongStream;

/**
 * Tells damaged formulas from whole ones, with no knowledge of the problem or of any generator. A clause's pattern is its signs, and how
 * other clauses share pairs of its variables. A clause of a broken XOR, gate or counter has a pattern that real formulas lack.
 *
 * <p>Real formulas have rare patterns too. So a formula passes if it has hardly more unknown ones than a real formula can have that the
 * other real ones lack. That does not prove it an instance of the problem. Immutable.
 */
public final class ClausePatterns implements Predicate<Formula> {
    // A wider clause has too many pairs, and larger counts of a sign follow the size of an instance more than its
    // encoding.
    private static final int MAX_WIDTH = 8;
    private static final int MAX_COUNT = 4;
    private static final double MARGIN = 1.5;
    private static final double LEAST_ALLOWED = 0.02;

    // For each pattern, the number of real formulas that have it.
    private final Map<Long, Integer> known = new HashMap<>();
    private final double allowed;

    public ClausePatterns(List<Formula> real) {
        List<long[]> patterns = real.parallelStream().map(ClausePatterns::of).toList();
        patterns.forEach(
                own -> LongStream.of(own).distinct().forEach(pattern -> known.merge(pattern, 1, Integer::sum)));
        allowed = LEAST_ALLOWED
                + MARGIN
                        * patterns.stream()
                                .mapToDouble(own -> rareShare(own, 1))
                                .max()
                                .orElse(1);
    }

    @Override
    public boolean test(Formula formula) {
        return rareShare(of(formula), 0) <= allowed;
    }

    private double rareShare(long[] patterns, int formulas) {
        return LongStream.of(patterns)
                        .filter(pattern -> known.getOrDefault(pattern, 0) <= formulas)
                        .count()
                / Math.max(1.0, patterns.length);
    }

    private static long[] of(Formula given) {
        Formula formula = CompactFormula.cleaned(given);
        // For each pair of variables, the distinct ways in which clauses have it: by their type, and its two signs.
        Map<Long, Set<Long>> uses = new HashMap<>();
        for (int c = 0; c < formula.clauses(); c++) {
            long type = type(formula, c);
            forEachPair(
                    formula,
                    c,
                    (a, b) -> uses.computeIfAbsent(key(a, b), first -> new HashSet<>())
                            .add(4 * type + signs(a, b)));
        }
        VariableGraph graph = VariableGraph.of(formula);
        int[] stamps = new int[formula.variables()];
        long[] patterns = new long[formula.clauses()];
        for (int c = 0; c < patterns.length; c++) {
            Set<Long> around = new HashSet<>();
            forEachPair(formula, c, (a, b) -> around.add(relation(a, b, requireNonNull(uses.get(key(a, b))))));
            // A binary clause has no pair but its own. That it lies on a square shows, say, that an edge joins equal
            // colours.
            boolean isOnSquare = formula.width(c) == 2 && isOnSquare(graph, formula.clause(c), stamps, c + 1);
            patterns[c] = Rng.combine(
                    2 * type(formula, c) + (isOnSquare ? 1 : 0),
                    around.stream().mapToLong(Rng::mix).sum());
        }
        return patterns;
    }

    private static long type(Formula formula, int clause) {
        int negatives = Randomness.negatives(formula, clause);
        return (MAX_COUNT + 1L) * Math.min(MAX_COUNT, negatives)
                + Math.min(MAX_COUNT, formula.width(clause) - negatives);
    }

    /** The literal of the lower variable comes first. */
    private static void forEachPair(Formula formula, int clause, BiConsumer<Integer, Integer> visitor) {
        int[] literals = formula.width(clause) > MAX_WIDTH ? new int[0] : formula.clause(clause);
        for (int a : literals) {
            for (int b : literals) {
                if (Math.abs(a) < Math.abs(b)) {
                    visitor.accept(a, b);
                }
            }
        }
    }

    private static int signs(int a, int b) {
        return (a < 0 ? 2 : 0) + (b < 0 ? 1 : 0);
    }

    private static long key(int a, int b) {
        return Rng.combine(Math.abs(a), Math.abs(b));
    }

    /** The types of the clauses on a pair, each with the number of these literals that it negates. */
    private static long relation(int a, int b, Set<Long> uses) {

        return uses.stream()
                .mapToLong(use -> Rng.combine(use / 4, Long.bitCount((use ^ signs(a, b)) & 3)))
                .distinct()
                .sum();
    }

    private static boolean isOnSquare(VariableGraph graph, int[] clause, int[] stamps, int stamp) {
        int from = Math.abs(clause[0]) - 1;
        int to = Math.abs(clause[1]) - 1;
        graph.neighbours(to).filter(node -> node != from).forEach(node -> stamps[node] = stamp);
        return graph.neighbours(from).anyMatch(node -> node != to && graph.markedNeighbours(node, stamps, stamp) > 0);
    }
}
