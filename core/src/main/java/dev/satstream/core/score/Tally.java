package dev.satstream.core.score;

import dev.satstream.core.Instance;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Running sums from which the metrics follow. Not thread-safe. */
public final class Tally {
    private static final String FORMULAS = "formulas";
    private static final Metric[] METRICS = Metric.values();

    /** The number of values that a metric has had, their sum, and the sum of their squares. */
    record Sums(double count, double sum, double squares) {
        Sums plus(Sums more) {
            return new Sums(count + more.count, sum + more.sum, squares + more.squares);
        }
    }

    private final Map<Metric, Sums> sums = new EnumMap<>(Metric.class);
    private Ranking ranking = new Ranking();
    private int formulas;

    /** Goes on from what {@link #stored} returned. A name that is no metric of this release is ignored. */
    public static Tally resume(Map<String, List<Double>> stored) {
        Tally tally = new Tally();
        tally.formulas = stored.getOrDefault(FORMULAS, List.of(0.0)).get(0).intValue();
        for (Metric metric : Metric.values()) {
            List<Double> own = stored.get(metric.key());
            if (own != null && metric == Metric.AUC) {
                tally.ranking = Ranking.resume(own);
            } else if (own != null && own.get(0) > 0) {
                tally.sums.put(metric, new Sums(own.get(0), own.get(1), own.get(2)));
            }
        }
        return tally;
    }

    /** Adds a prediction for a formula whose core is not known. */
    public void add(Instance instance, Prediction prediction) {
        add(Outcome.of(instance, prediction));
    }

    public void add(Outcome outcome) {
        formulas++;
        if (!Double.isNaN(outcome.satProbability)) {
            ranking.add(outcome.satProbability, outcome.isSat());
        }
        for (Metric metric : METRICS) {
            metric.of(outcome).ifPresent(value -> sums.merge(metric, new Sums(1, value, value * value), Sums::plus));
        }
    }

    public int formulas() {
        return formulas;
    }

    /** The count, sum and sum of squares under each mean's key, the {@link Ranking} under the AUC's, and the number of formulas under {@code formulas}. */
    public Map<String, List<Double>> stored() {
        Map<String, List<Double>> stored = new TreeMap<>(Map.of(FORMULAS, List.of((double) formulas)));
        sums.forEach((metric, own) -> stored.put(metric.key(), List.of(own.count(), own.sum(), own.squares())));
        stored.put(Metric.AUC.key(), ranking.stored());
        return stored;
    }

    /**
     * The metrics so far. One that no formula has contributed to is absent. So is one whose task was left out for any formula, since
     * a model must not choose what it is scored on.
     */
    public Map<Metric, Estimate> estimates() {
        Map<Metric, Estimate> estimates = new EnumMap<>(Metric.class);
        sums.forEach((metric, own) -> {
            // A tally that an earlier release began has no Brier score for its first formulas.
            if (!Double.isNaN(own.sum()) && (metric != Metric.BRIER || own.count() == formulas)) {
                estimates.put(metric, metric.estimate(own));
            }
        });
        ranking.auc(formulas).ifPresent(auc -> estimates.put(Metric.AUC, auc));
        return estimates;
    }
}
