package dev.satstream.generators.audit;

import dev.satstream.core.Label;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * One statistic of one label's formulas: its real and its synthetic mean.
 *
 * @param distance Kolmogorov and Smirnov's: the largest difference between the two cumulative distributions
 * @param noise the distance that two samples of these sizes from one distribution exceed once in a hundred
 */
public record Gap(Label label, Statistic statistic, double real, double synthetic, double distance, double noise) {
    private static final double ONE_PERCENT_LEVEL = 1.63;

    /** Every statistic, for each label that both sides have. */
    static List<Gap> between(Sample real, Sample synthetic) {
        return Stream.of(Label.values())
                .filter(label ->
                        !real.with(label).isEmpty() && !synthetic.with(label).isEmpty())
                .flatMap(label -> Stream.of(Statistic.values())
                        .map(statistic -> of(
                                label, statistic, real.values(label, statistic), synthetic.values(label, statistic))))
                .toList();
    }

    static Gap of(Label label, Statistic statistic, double[] real, double[] synthetic) {
        double distance = DoubleStream.concat(Arrays.stream(real), Arrays.stream(synthetic))
                .map(value -> Math.abs(shareUpTo(real, value) - shareUpTo(synthetic, value)))
                .max()
                .orElse(0);
        return new Gap(
                label,
                statistic,
                Arrays.stream(real).average().orElse(0),
                Arrays.stream(synthetic).average().orElse(0),
                distance,
                ONE_PERCENT_LEVEL * Math.sqrt(1.0 / real.length + 1.0 / synthetic.length));
    }

    private static double shareUpTo(double[] values, double limit) {
        return Arrays.stream(values).filter(value -> value <= limit).count() / (double) values.length;
    }

    /** Whether the distance is above the limit, and the difference is neither chance nor too small to matter. */
    boolean exceeds(double limit) {
        return distance > Math.max(limit, noise) && Math.abs(real - synthetic) > statistic.tolerance;
    }
}
