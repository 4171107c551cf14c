package dev.satstream.experiments;

import dev.satstream.core.score.Estimate;
import dev.satstream.core.score.Metric;
import dev.satstream.experiments.Trials.Trial;
import dev.satstream.schemas.avro.Interval;
import dev.satstream.schemas.avro.PointRecord;
import dev.satstream.trainer.network.Architecture;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The experiments that train a network, with the figures that the paper prints for them. */
final class TrainingExperiments {
    private static final List<Family> TIERS = List.of(Family.EASY, Family.MEDIUM);
    private static final String ONLY_A_CHART = " The paper has only a chart, in which ";
    // By volume: NLocalSAT's CSR and k/m, then QuerySAT's.
    private static final Map<Integer, List<Double>> PAPER_OTHERS = Map.of(
            250, List.of(94.4, 6.2, 91.8, 8.8),
            500, List.of(94.0, 6.8, 93.9, 6.9),
            1000, List.of(95.4, 5.3, 94.3, 6.1),
            2000, List.of(98.2, 2.4, 94.5, 6.1),
            5000, List.of(98.2, 2.4, 94.4, 6.3),
            10_000, List.of(99.0, 1.6, 94.4, 6.4));
    private static final Map<Metric, Double> PAPER_LPGNN =
            Map.of(Metric.ACCURACY, 64.0, Metric.CSR, 94.2, Metric.VIOLATED_FRACTION, 7.5);
    private static final Map<Metric, Double> PAPER_GIN =
            Map.of(Metric.ACCURACY, 60.5, Metric.CSR, 93.1, Metric.VIOLATED_FRACTION, 8.2);
    private static final Map<Metric, String> MEASURES = new EnumMap<>(
            Map.of(Metric.ACCURACY, "accuracy, %", Metric.CSR, "CSR, %", Metric.VIOLATED_FRACTION, "k/m, %"));

    private final ExperimentContext context;
    private final ExperimentResult result;

    private TrainingExperiments(ExperimentContext context, String remark) {
        this.context = context;
        result = new ExperimentResult("volume", context.scale().describe() + remark);
    }

    static ExperimentResult scaling(ExperimentContext context) {
        TrainingExperiments learning =
                new TrainingExperiments(context, ONLY_A_CHART + "every metric improves with volume.");
        for (Family family : TIERS) {
            for (int volume : context.scale().volumes(family, Architecture.LPGNN)) {
                Map<Metric, Double> paper = family == Family.EASY && volume == 10_000 ? PAPER_LPGNN : Map.of();
                learning.add(
                        "" + family, new Trial(Architecture.LPGNN, family, TrainingData.TARGET_AWARE, volume), paper);
            }
        }
        return learning.result;
    }

    static ExperimentResult architectures(ExperimentContext context) {
        TrainingExperiments learning = new TrainingExperiments(
                context,
                " All on medium 3-SAT"
                        + (context.scale().full()
                                ? "."
                                : ", where these slower models see only "
                                        + context.scale().seen(Family.MEDIUM, Architecture.QUERYSAT) + "."));
        for (Architecture architecture : List.of(Architecture.NLOCALSAT, Architecture.QUERYSAT)) {
            int at = architecture == Architecture.NLOCALSAT ? 0 : 2;
            for (int volume : context.scale().volumes(Family.MEDIUM, architecture)) {
                List<Double> paper = PAPER_OTHERS.get(volume);
                learning.add(
                        "" + architecture,
                        new Trial(architecture, Family.MEDIUM, TrainingData.TARGET_AWARE, volume),
                        paper == null ? Map.of() : assignments(paper.get(at), paper.get(at + 1)));
            }
        }
        return learning.result;
    }

    static ExperimentResult mixed(ExperimentContext context) {
        TrainingExperiments learning = new TrainingExperiments(
                context,
                " The volume is that of the synthetic formulas added to the train split; the paper adds 40000.");
        for (Family family : TIERS) {
            boolean easy = family == Family.EASY;
            learning.add(
                    "" + family,
                    new Trial(Architecture.LPGNN, family, TrainingData.REAL, 0),
                    easy ? assignments(94.3, 6.6) : assignments(94.2, 6.3));
            learning.add(
                    "" + family,
                    new Trial(
                            Architecture.LPGNN,
                            family,
                            TrainingData.MIXED,
                            context.scale().added(family)),
                    assignments(95.1, easy ? 6.0 : 5.6));
        }
        return learning.result;
    }

    static ExperimentResult generic(ExperimentContext context) {
        TrainingExperiments learning = new TrainingExperiments(
                context,
                ONLY_A_CHART
                        + "accuracy on easy 3-SAT rises with target-aware data and stays near 50% with generic data.");
        for (TrainingData data : List.of(TrainingData.TARGET_AWARE, TrainingData.GENERIC)) {
            context.scale()
                    .volumes(Family.EASY, Architecture.LPGNN)
                    .forEach(volume -> learning.add(
                            "" + data, new Trial(Architecture.LPGNN, Family.EASY, data, volume), Map.of()));
        }
        return learning.result;
    }

    static ExperimentResult transfer(ExperimentContext context) {
        List<Family> missing = Stream.of(Family.values())
                .filter(family -> !context.has(family))
                .toList();
        TrainingExperiments learning = new TrainingExperiments(
                context,
                ONLY_A_CHART + "CSR and k/m improve with volume on every family."
                        + (missing.isEmpty()
                                ? ""
                                : " Left out, since no benchmark was given for them: " + missing + "."));
        for (Family family : TIERS) {
            List<Family> others = Stream.of(Family.values())
                    .filter(other -> other != family && context.has(other))
                    .toList();
            for (int volume : context.scale().volumes(family, Architecture.LPGNN)) {
                Iterator<PointRecord> points = context.trials()
                        .get()
                        .score(
                                context,
                                new Trial(Architecture.LPGNN, family, TrainingData.TARGET_AWARE, volume),
                                others)
                        .iterator();
                others.forEach(other -> learning.add(family + " to " + other, volume, points.next(), Map.of()));
            }
        }
        return learning.result;
    }

    static ExperimentResult ablation(ExperimentContext context) {
        TrainingExperiments learning =
                new TrainingExperiments(context, " On easy 3-SAT; gin is lpgnn without the LP residual.");
        int volume = context.scale().largestVolume(Family.EASY);
        learning.add(
                "lpgnn", new Trial(Architecture.LPGNN, Family.EASY, TrainingData.TARGET_AWARE, volume), PAPER_LPGNN);
        learning.add("gin", new Trial(Architecture.GIN, Family.EASY, TrainingData.TARGET_AWARE, volume), PAPER_GIN);
        return learning.result;
    }

    static ExperimentResult refutation(ExperimentContext context) {
        TrainingExperiments learning = new TrainingExperiments(
                context, " This one is not in the paper: lpgnn on its cubes, and on our refutations.");
        for (Family family : List.of(Family.EASY, Family.MEDIUM, Family.EASY_SR)) {
            int volume = context.scale().largestVolume(family);
            learning.add(
                    family + ", cube",
                    new Trial(Architecture.LPGNN, family, TrainingData.TARGET_AWARE, volume),
                    Map.of());
            learning.add(
                    family + ", refutation",
                    new Trial(Architecture.LPGNN, family, TrainingData.REFUTATION, volume),
                    Map.of());
        }
        return learning.result;
    }

    private static Map<Metric, Double> assignments(double csr, double violated) {
        return Map.of(Metric.CSR, csr, Metric.VIOLATED_FRACTION, violated);
    }

    private void add(String series, Trial trial, Map<Metric, Double> paper) {
        add(
                series,
                trial.volume(),
                context.trials()
                        .get()
                        .score(context, trial, List.of(trial.family()))
                        .get(0),
                paper);
    }

    private void add(String series, int volume, PointRecord point, Map<Metric, Double> paper) {
        MEASURES.forEach((metric, measure) -> {
            Interval found = point.getMetrics().get(metric.key());
            if (found != null) {
                result.add(
                        series,
                        volume,
                        measure,
                        new Estimate(100 * found.getValue(), 100 * found.getLow(), 100 * found.getHigh()),
                        paper.get(metric));
            }
        });
    }
}
