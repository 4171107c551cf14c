package dev.satstream.generators.structure;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * How far some formulas are from uniform random ones of the same clause widths. No clause may name a variable twice.
 *
 * @param signPatterns the total variation distance of the clauses' counts of negative literals from coin tosses, beyond noise
 * @param signBias how much variables lean to one sign; 1 for coin tosses
 * @param occurrence the variance of the variables' occurrences; 1 for uniform draws
 * @param pairs how often two variables share a further clause; 1 for uniform draws
 */
public record Randomness(double signPatterns, double signBias, double occurrence, double pairs) {
    private static final int MAX_WIDTH = 8;
    // Between what the random families of G4SATBench and SATLIB show, and what the structured ones do.
    private static final double MAX_PATTERN_DISTANCE = 0.05;
    private static final double MAX_SIGN_BIAS = 1.4;
    private static final double MIN_SIGN_BIAS = 0.2;
    private static final double MAX_EXCESS = 1.25;

    public static Randomness of(List<Formula> formulas) {
        return new Randomness(
                signPatterns(formulas),
                mean(formulas, Randomness::signBias),
                mean(formulas, Randomness::occurrence),
                mean(formulas, Randomness::pairs));
    }

    public boolean hasRandomSigns() {
        return signPatterns < MAX_PATTERN_DISTANCE && signBias > MIN_SIGN_BIAS && signBias < MAX_SIGN_BIAS;
    }

    public boolean hasUniformVariables() {
        return occurrence < MAX_EXCESS && pairs < MAX_EXCESS;
    }

    private static double mean(List<Formula> formulas, ToDoubleFunction<Formula> measure) {
        return formulas.stream()
                .mapToDouble(measure)
                .filter(Double::isFinite)
                .average()
                .orElse(1);
    }

    public static int negatives(Formula formula, int clause) {
        int count = 0;
        for (int p = formula.start(clause); p < formula.end(clause); p++) {
            count += formula.literal(p) >>> 31;
        }
        return count;
    }

    private static double signPatterns(List<Formula> formulas) {
        long[][] counts = new long[MAX_WIDTH + 1][MAX_WIDTH + 1];
        formulas.forEach(formula -> IntStream.range(0, formula.clauses())
                .filter(c -> formula.width(c) <= MAX_WIDTH)
                .forEach(c -> counts[formula.width(c)][negatives(formula, c)]++));
        double distance = 0;
        double all = 0;
        for (int width = 1; width <= MAX_WIDTH; width++) {
            double clauses = (double) LongStream.of(counts[width]).sum();
            double expected = clauses / (1 << width);
            for (int negative = 0; negative <= width; negative++) {
                distance += Math.max(0, Math.abs((double) counts[width][negative] - expected) - 2 * Math.sqrt(expected))
                        / 2;
                expected *= (width - negative) / (negative + 1.0);
            }
            all += clauses;
        }
        return distance / Math.max(1, all);
    }

    /** About 1 when signs are coin tosses. */
    public static double signBias(Formula formula) {
        int[] counts = formula.occurrences();
        return IntStream.range(0, formula.variables())
                        .mapToDouble(v -> Math.pow(counts[2 * v] - counts[2 * v + 1], 2))
                        .sum()
                / Math.max(1, formula.literals());
    }

    private static double occurrence(Formula formula) {
        int[] counts = formula.occurrences();
        double n = formula.variables();
        return IntStream.range(0, formula.variables())
                        .mapToDouble(v -> Math.pow(counts[2 * v] + counts[2 * v + 1] - formula.literals() / n, 2))
                        .sum()
                / IntStream.range(0, formula.clauses())
                        .mapToDouble(c -> formula.width(c) * (1 - formula.width(c) / n))
                        .sum();
    }

    private static double pairs(Formula formula) {
        return Math.exp(sharedPairs(formula));
    }

    /** The logarithm of how often two variables share several clauses, relative to chance. Only a wide clause's first literals count. */
    public static double sharedPairs(Formula formula) {

        Map<Long, Integer> counts = new HashMap<>();
        double pairs = 0;
        double repeats = 0;
        for (int c = 0; c < formula.clauses(); c++) {
            int end = Math.min(formula.end(c), formula.start(c) + MAX_WIDTH);
            for (int p = formula.start(c); p < end; p++) {
                for (int q = p + 1; q < end; q++) {
                    repeats += counts.merge(
                                    Rng.mix(Math.abs(formula.literal(p))) + Rng.mix(Math.abs(formula.literal(q))),
                                    1,
                                    Integer::sum)
                            - 1;
                    pairs++;
                }
            }
        }
        double byChance = pairs * (pairs - 1) / Math.max(1.0, formula.variables() * (formula.variables() - 1.0));
        return Math.log((1 + repeats) / (1 + byChance));
    }
}
