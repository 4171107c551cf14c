package dev.satstream.pipeline.experiments;

import dev.satstream.core.score.Estimate;
import dev.satstream.core.score.Metric;
import dev.satstream.model.network.ModelSettings;
import dev.satstream.schemas.avro.PointRecord;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The test scores of a {@link StreamComparison}, and what follows from them. */
public final class ComparisonResult {
    private static final List<Metric> METRICS = List.of(Metric.ACCURACY, Metric.SOLVED);

    private final List<String> datasets;
    private final int real;
    private final int whole;
    private final int formulas;
    private final int seeds;
    private final ModelSettings model;
    // By seed and then by dataset. A synthetic arm's last point is on fresh formulas of its stream.
    private final Map<Arm, List<List<PointRecord>>> points = new EnumMap<>(Arm.class);

    ComparisonResult(List<String> datasets, int real, int whole, int formulas, int seeds, ModelSettings model) {
        this.model = model;
        this.datasets = datasets;
        this.real = real;
        this.whole = whole;
        this.formulas = formulas;
        this.seeds = seeds;
    }

    void add(Arm arm, List<PointRecord> ofOneSeed) {
        points.computeIfAbsent(arm, first -> new ArrayList<>()).add(ofOneSeed);
    }

    /** In percent, for each seed; none if the arm was not run or the dataset has no such metric. */
    private List<Estimate> estimates(Arm arm, int dataset, Metric metric) {
        return ExperimentResult.percentages(
                points.getOrDefault(arm, List.of()).stream()
                        .map(own -> own.get(dataset))
                        .toList(),
                metric);
    }

    public ExperimentResult figures() {
        ExperimentResult result = new ExperimentResult(
                "real",
                String.format(
                        Locale.ROOT,
                        "Each model is %s of width %d and depth %d. It is trained on %,d formulas, repeats included, and scored on the test split of %s.",
                        model.architecture(),
                        model.width(),
                        model.depth(),
                        formulas,
                        datasets.get(0)),
                seeds);
        result.verdicts.addAll(findings());
        METRICS.forEach(metric -> addTo(result, "", metric));
        return result;
    }

    /** Adds a series for each arm, with a prefix before its name. */
    void addTo(ExperimentResult result, String prefix, Metric metric) {
        for (Arm arm : points.keySet()) {
            boolean hasFresh = arm.isSynthetic() && metric == Metric.ACCURACY;
            for (int dataset = 0; dataset < datasets.size() + (hasFresh ? 1 : 0); dataset++) {
                List<Estimate> found = estimates(arm, dataset, metric);
                if (!found.isEmpty()) {
                    result.add(
                            prefix + arm,
                            arm == Arm.WHOLE ? whole : real,
                            measure(dataset, metric) + ", %",
                            ExperimentResult.overSeeds(found),
                            null);
                }
            }
        }
    }

    private String measure(int dataset, Metric metric) {
        return dataset == datasets.size()
                ? "synthetic " + metric.key()
                : metric.key() + (dataset == 0 ? "" : " on " + datasets.get(dataset));
    }

    /** A sentence for each measure and each arm with a stream, against the few real formulas, or else against the whole train split. */
    public List<String> findings() {
        Arm baseline = points.containsKey(Arm.REAL) ? Arm.REAL : Arm.WHOLE;
        List<String> findings = new ArrayList<>();
        for (Metric metric : METRICS) {
            for (int dataset = 0; dataset < datasets.size(); dataset++) {
                List<Estimate> before = estimates(baseline, dataset, metric);
                for (Arm arm : List.of(Arm.STREAM, Arm.BOTH, Arm.SOLVER_LABELLED)) {
                    List<Estimate> after = estimates(arm, dataset, metric);
                    if (!before.isEmpty() && !after.isEmpty()) {
                        findings.add(measure(dataset, metric) + ", " + arm + " against " + baseline + ": "
                                + finding(before, after, estimates(Arm.WHOLE, dataset, metric)));
                    }
                }
            }
        }
        return findings.isEmpty()
                ? List.of(
                        "no verdict, since that takes an arm with a stream, and the arm real or whole to hold it against")
                : findings;
    }

    static String finding(List<Estimate> few, List<Estimate> withStream, List<Estimate> all) {
        double gain = mean(withStream) - mean(few);
        String points = String.format(Locale.ROOT, "%+.1f points", gain);
        if (!differ(few, withStream)) {
            return "inconclusive (" + points + ", which is within the noise)";
        }
        boolean hasWay = gain > 0 && !all.isEmpty() && mean(all) > mean(few) && differ(few, all);
        return (gain > 0 ? "helps, by " : "hurts, by ")
                + points
                + (hasWay
                        ? ", which is " + Math.round(100 * gain / (mean(all) - mean(few)))
                                + "% of the way to the whole train split"
                        : "");
    }

    /** The seeds' ranges must lie apart, and the means by more than the test split's sampling error. */
    private static boolean differ(List<Estimate> first, List<Estimate> second) {
        Estimate a = ExperimentResult.overSeeds(first);
        Estimate b = ExperimentResult.overSeeds(second);
        double error = Stream.concat(first.stream(), second.stream())
                .mapToDouble(one -> (one.high() - one.low()) / 2)
                .average()
                .orElseThrow();
        return (a.high() < b.low() || b.high() < a.low()) && Math.abs(a.value() - b.value()) > error;
    }

    private static double mean(List<Estimate> seeds) {
        return ExperimentResult.overSeeds(seeds).value();
    }
}
