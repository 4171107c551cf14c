package dev.satstream.generators.structure;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.DoubleStream;

/**
 * One statistic of some formulas: its real and its synthetic mean.
 *
 * @param distance Kolmogorov and Smirnov's: the largest difference between the two cumulative distributions
 * @param noise the distance that two samples of these sizes from one distribution exceed once in a hundred
 */
public record Gap(Statistic statistic, double real, double synthetic, double distance, double noise) {
    /** Above this distance, they are formulas of another kind. */
    public static final double POOR_DISTANCE = 0.5;

    private static final double ONE_PERCENT_LEVEL = 1.63;

    public static Gap of(Statistic statistic, double[] real, double[] synthetic) {
        double distance = DoubleStream.concat(Arrays.stream(real), Arrays.stream(synthetic))
                .map(value -> Math.abs(shareUpTo(real, value) - shareUpTo(synthetic, value)))
                .max()
                .orElse(0);
        return new Gap(
                statistic,
                Arrays.stream(real).average().orElse(0),
                Arrays.stream(synthetic).average().orElse(0),
                distance,
                ONE_PERCENT_LEVEL * Math.sqrt(1.0 / real.length + 1.0 / synthetic.length));
    }

    /** Such as "clustering (0.10 against 0.40)". */
    public String describe() {
        return String.format(Locale.ROOT, "%s (%.2f against %.2f)", statistic.title(), synthetic, real);
    }

    private static double shareUpTo(double[] values, double limit) {
        return Arrays.stream(values).filter(value -> value <= limit).count() / (double) values.length;
    }

    /** Whether the distance is above the limit, and the difference is neither chance nor too small to matter. */
    public boolean exceeds(double limit) {
        return distance > Math.max(limit, noise) && Math.abs(real - synthetic) > statistic.tolerance;
    }
}
