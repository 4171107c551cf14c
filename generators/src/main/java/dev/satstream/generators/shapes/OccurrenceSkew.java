package dev.satstream.generators.shapes;

import dev.satstream.core.Formula;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Estimates how unevenly a benchmark draws its variables.
 *
 * <p>Even uniform draws give uneven counts. Using the counts as weights would add that noise a second time, so they
 * are shrunk towards their mean until only the spread beyond chance is left.
 */
final class OccurrenceSkew {
    private static final int QUANTILES = 64;
    // The most that a shape takes.
    private static final double MAX_POWER = 2;
    private static final List<Double> UNIFORM = List.of(1.0);

    private final List<Double> weights;
    // For each formula, the variance of its relative counts beyond chance.
    private final double[] excess;
    private final double meanExcess;

    OccurrenceSkew(List<Formula> formulas) {
        excess = new double[formulas.size()];
        DoubleStream.Builder all = DoubleStream.builder();
        double spread = 0;
        double chance = 0;
        for (int f = 0; f < excess.length; f++) {
            Formula formula = formulas.get(f);
            if (formula.literals() == 0) {
                continue;
            }
            int n = formula.variables();
            double mean = formula.literals() / (double) n;
            int[] counts = formula.occurrences();
            double[] relative = IntStream.range(0, n)
                    .mapToDouble(v -> (counts[2 * v] + counts[2 * v + 1]) / mean)
                    .toArray();
            double ownSpread = Arrays.stream(relative)
                    .map(share -> (share - 1) * (share - 1))
                    .sum();
            double ownChance = IntStream.range(0, formula.clauses())
                            .mapToDouble(c -> formula.width(c) * (1 - formula.width(c) / (double) n))
                            .sum()
                    / (mean * mean);
            Arrays.stream(relative).forEach(all);
            excess[f] = (ownSpread - ownChance) / n;
            spread += ownSpread;
            chance += ownChance;
        }
        double[] sorted = all.build().sorted().toArray();
        // A sample variance is off by about sqrt(2 / count); within three of those there is no evidence of skew.
        boolean skewed = sorted.length > 0 && spread > chance * (1 + 3 * Math.sqrt(2.0 / sorted.length));
        meanExcess = skewed ? (spread - chance) / sorted.length : 0;
        weights = skewed ? quantiles(sorted, Math.sqrt(1 - chance / spread)) : UNIFORM;
    }

    List<Double> weights() {
        return weights;
    }

    /** One formula's skew relative to the mean. Without it every formula of a label would be equally skewed, and a
     * classifier could tell the labels apart by that. */
    double power(int formula) {
        return meanExcess == 0
                ? 1
                : Math.round(100 * Math.min(MAX_POWER, Math.sqrt(Math.max(0, excess[formula]) / meanExcess))) / 100.0;
    }

    private static List<Double> quantiles(double[] sorted, double shrink) {
        int bins = Math.min(QUANTILES, sorted.length);
        return IntStream.range(0, bins)
                .mapToObj(bin -> {
                    double mean = Arrays.stream(sorted, (int) ((long) bin * sorted.length / bins), (int)
                                    ((bin + 1L) * sorted.length / bins))
                            .average()
                            .orElse(1);
                    return Math.max(1, Math.round(1000 * (1 + shrink * (mean - 1)))) / 1000.0;
                })
                .toList();
    }
}
