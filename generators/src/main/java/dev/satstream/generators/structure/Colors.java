package dev.satstream.generators.structure;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Colour refinement (Weisfeiler and Leman) on the literal-clause graph. Colours are hashes, and are indexed by a literal's slot. */
public final class Colors {
    private static final int ROUNDS_FOR_HASH = 6;

    private Colors() {}

    /** A colour at the place of each variable, from 1 up, that tells what lies within so many clauses of it. Signs count, and numbers do not. */
    public static long[] ofVariables(Formula formula, int rounds) {
        long[] colors = new long[2 * formula.variables()];
        Arrays.setAll(colors, slot -> Rng.mix(1L + slot % 2));
        for (int round = 0; round < rounds; round++) {
            colors = refined(formula, colors);
        }
        long[] ofSlots = colors;
        return IntStream.rangeClosed(0, formula.variables())
                .mapToLong(v -> v == 0 ? 0 : ofSlots[Formula.slot(v)])
                .toArray();
    }

    /**
     * Equal for formulas that differ only in the order of clauses and literals, and in the numbers and polarities of
     * variables. It may miss a renumbered copy of a regular formula. */
    public static long hash(Formula formula) {
        long[] colors = new long[2 * formula.variables()];
        Arrays.fill(colors, Rng.GOLDEN);
        colors = refinedOften(formula, colors);
        // Refinement cannot tell regular graphs apart until one vertex is singled out. Where equal colours come from a
        // symmetry, any will do.
        Map<Long, List<Integer>> classes = new TreeMap<>();
        for (int slot = 0; slot < colors.length; slot++) {
            classes.computeIfAbsent(colors[slot], first -> new ArrayList<>()).add(slot);
        }
        List<Integer> largest = classes.values().stream()
                .max(Comparator.comparingInt(List::size))
                .orElse(List.of());
        if (4 * largest.size() > formula.variables()) {
            colors[largest.get(0)]++;
            colors = refinedOften(formula, colors);
        }
        return LongStream.of(colors).sum();
    }

    private static long[] refinedOften(Formula formula, long[] start) {
        long[] colors = start;
        for (int round = 0; round < ROUNDS_FOR_HASH; round++) {
            colors = refined(formula, colors);
        }
        return colors;
    }

    /** A hash for each clause of what lies around its literals, which no numbering changes. */
    public static long[] clauses(Formula formula) {
        long[] colors = new long[2 * formula.variables()];
        Arrays.fill(colors, Rng.GOLDEN);
        long[] refined = refined(formula, refined(formula, colors));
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
