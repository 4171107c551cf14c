package dev.satstream.producer.profile;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import dev.satstream.core.Formula;
import java.util.stream.IntStream;
import java.util.List;

/**
 * Estimates how unevenly a benchmark draws its variables.
 *
 * <p>Even uniform draws give uneven counts. Using the counts as weights would add that noise a second time, so they
 * are shrunk towards their mean until only the spread beyond chance is left.
 */
final class OccurrenceSkew {
    private static final int QUANTILES = 64;
    private static final List<Double> UNIFORM = List.of(1.0);

    private OccurrenceSkew() {}

    static List<Double> of(List<Formula> formulas) {
        DoubleStream.Builder all = DoubleStream.builder();
        double spread = 0;
        double chance = 0;
        for (Formula formula : formulas) {
            if (formula.literals() == 0) { continue; }
            int n = formula.variables();
            double mean = formula.literals() / (double) n;
            int[] counts = formula.occurrences();
            for (int v = 0; v < n; v++) {
                double relative = (counts[2 * v] + counts[2 * v + 1]) / mean;
                all.add(relative);
                spread += (relative - 1) * (relative - 1);
            }
            for (int c = 0; c < formula.clauses(); c++) { chance += formula.width(c) * (1 - formula.width(c) / (double) n) / (mean * mean); }
        }
        double[] sorted = all.build().sorted().toArray();
        // A sample variance is off by about sqrt(2 / count); within three of those there is no evidence of skew.
        if (sorted.length == 0 || spread <= chance * (1 + 3 * Math.sqrt(2.0 / sorted.length))) { return UNIFORM; }
        double shrink = Math.sqrt(1 - chance / spread);
        int bins = Math.min(QUANTILES, sorted.length);
        return IntStream.range(0, bins).mapToObj(bin -> {
            double mean = Arrays.stream(sorted, (int) ((long) bin * sorted.length / bins), (int) ((bin + 1L) * sorted.length / bins)).average().orElse(1);
            return Math.max(1, Math.round(1000 * (1 + shrink * (mean - 1)))) / 1000.0;
        }).toList();
    }
}
