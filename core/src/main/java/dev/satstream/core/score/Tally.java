package dev.satstream.core.score;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Running sums from which the metrics follow. Not thread-safe. */
public final class Tally {
    // For each metric in turn: the count, the sum and the sum of squares.
    private final double[] sums = new double[3 * Metric.values().length];

    /** Goes on from what {@link #sums} returned. */
    public static Tally resume(List<Double> sums) {
        Tally tally = new Tally();
        Arrays.setAll(tally.sums, sums::get);
        return tally;
    }

    public void add(Instance instance, Prediction prediction) {
        Formula formula = instance.formula();
        int violated = formula.violated(prediction.assignment());
        double share = violated / (double) Math.max(1, formula.clauses());
        add(Metric.ACCURACY, prediction.label() == instance.label() ? 1 : 0);
        if (instance.label() == Label.SAT) {
            add(Metric.CSR, 1 - share);
            add(Metric.SOLVED, violated == 0 ? 1 : 0);
        } else {
            add(Metric.VIOLATED_FRACTION, share);
        }
    }

    private void add(Metric metric, double value) {
        sums[3 * metric.ordinal()]++;
        sums[3 * metric.ordinal() + 1] += value;
        sums[3 * metric.ordinal() + 2] += value * value;
    }

    public int formulas() {
        return (int) sums[3 * Metric.ACCURACY.ordinal()];
    }

    public List<Double> sums() {
        return Arrays.stream(sums).boxed().toList();
    }

    /** The metrics so far. One that no formula has contributed to is absent. */
    public Map<Metric, Estimate> estimates() {
        Map<Metric, Estimate> estimates = new EnumMap<>(Metric.class);
        for (Metric metric : Metric.values()) {
            int at = 3 * metric.ordinal();
            if (sums[at] > 0) {
                boolean share = metric == Metric.ACCURACY || metric == Metric.SOLVED;
                estimates.put(
                        metric,
                        share
                                ? Estimate.ofShare(sums[at + 1], sums[at])
                                : Estimate.ofMean(sums[at + 1], sums[at + 2], sums[at]));
            }
        }
        return estimates;
    }
}
