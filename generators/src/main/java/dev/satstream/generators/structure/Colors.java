package dev.satstream.generators.structure;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Colour refinement (Weisfeiler and Leman) on the literal-clause graph. Colours are hashes, and are indexed by a literal's slot. */
public final class Colors {
    private static final int ROUNDS_FOR_HASH = 6;

    private Colors() {}

    /** Two literals have the same role if they, and their negations, occur equally often in each kind of clause, and no clear communities part them. */
    public static int[] roles(Formula formula, Communities communities) {
        long[] signs = new long[2 * formula.variables()];
        Arrays.setAll(signs, slot -> Rng.mix(1L + slot % 2));
        long[] colors = refined(formula, signs);
        if (communities.areClear()) {
            Arrays.setAll(colors, slot -> Rng.combine(colors[slot], communities.of(slot / 2)));
        }
        return numbered(colors);
    }

    /**
     * Equal for formulas that differ only in the order of clauses and literals, and in the numbers and polarities of
     * variables. It also confuses some very regular formulas that do differ.
     */
    public static long hash(Formula formula) {
        long[] colors = new long[2 * formula.variables()];
        Arrays.fill(colors, Rng.GOLDEN);
        for (int round = 0; round < ROUNDS_FOR_HASH; round++) {
            colors = refined(formula, colors);
        }
        return LongStream.of(colors).sum();
    }

    /** A hash for each clause of how its literals occur, which no numbering changes. */
    public static long[] clauses(Formula formula) {
        long[] colors = new long[2 * formula.variables()];
        Arrays.fill(colors, Rng.GOLDEN);
        long[] refined = refined(formula, colors);
        long[] hashes = new long[formula.clauses()];
        Arrays.setAll(
                hashes,
                c -> IntStream.of(formula.clause(c))
                        .mapToLong(literal -> refined[Formula.slot(literal)])
                        .sum());
        return hashes;
    }

    private static long[] refined(Formula formula, long[] colors) {
        long[] sums = new long[colors.length];
        for (int c = 0; c < formula.clauses(); c++) {
            long clause = 0;
            for (int p = formula.start(c); p < formula.end(c); p++) {
                clause += colors[Formula.slot(formula.literal(p))];
            }
            clause = Rng.mix(clause);
            for (int p = formula.start(c); p < formula.end(c); p++) {
                sums[Formula.slot(formula.literal(p))] += clause;
            }
        }
        long[] next = new long[colors.length];
        Arrays.setAll(next, slot -> Rng.combine(Rng.combine(colors[slot], sums[slot]), sums[slot ^ 1]));
        return next;
    }

    /** Numbers the distinct values from 0, in the order in which they first occur. */
    static int[] numbered(long[] values) {
        Map<Long, Integer> numbers = new HashMap<>();
        return LongStream.of(values)
                .mapToInt(value -> numbers.computeIfAbsent(value, first -> numbers.size()))
                .toArray();
    }
}
