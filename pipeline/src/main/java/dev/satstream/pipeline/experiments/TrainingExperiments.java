package dev.satstream.pipeline.experiments;

import static dev.satstream.pipeline.experiments.TrainingData.TARGET_AWARE;

import dev.satstream.core.score.Estimate;
import dev.satstream.core.score.Metric;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.network.ModelSettings;
import dev.satstream.model.optimizer.Preset;
import dev.satstream.pipeline.RunTarget;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.schemas.avro.PointRecord;
import dev.satstream.trainer.feed.FeedSettings;
import dev.satstream.trainer.loop.Budget;
import dev.satstream.trainer.loop.TrainSettings;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The experiments that train a network, with the figures that the paper prints for them. */
final class TrainingExperiments {
    private static final List<BenchmarkFamily> TIERS = List.of(BenchmarkFamily.EASY, BenchmarkFamily.MEDIUM);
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

    private static final Map<Metric, String> SYNTHETIC_ACCURACY = Map.of(Metric.ACCURACY, "synthetic accuracy, %");

    private final ExperimentContext context;
    private final ExperimentResult result;

    private TrainingExperiments(ExperimentContext context, String remark) {
        this(context, "volume", remark);
    }

    private TrainingExperiments(ExperimentContext context, String axis, String remark) {
        this.context = context;
        result = new ExperimentResult(axis, context.scale().describe() + remark, context.seeds());
    }

    static ExperimentResult scaling(ExperimentContext context) {
        TrainingExperiments learning =
                new TrainingExperiments(context, ONLY_A_CHART + "every metric improves with volume.");
        for (BenchmarkFamily family : TIERS) {
            for (int volume : context.scale().volumes(Architecture.LPGNN)) {
                Map<Metric, Double> paper = family == BenchmarkFamily.EASY && volume == 10_000 ? PAPER_LPGNN : Map.of();
                learning.add("" + family, lpgnn(family, TARGET_AWARE, volume), paper);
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
                                        + context.scale().seen(Architecture.QUERYSAT) + "."));
        for (Architecture architecture : List.of(Architecture.NLOCALSAT, Architecture.QUERYSAT)) {
            int at = architecture == Architecture.NLOCALSAT ? 0 : 2;
            for (int volume : context.scale().volumes(architecture)) {
                List<Double> paper = PAPER_OTHERS.get(volume);
                learning.add(
                        "" + architecture,
                        new Trial(architecture, BenchmarkFamily.MEDIUM, TARGET_AWARE, volume),
                        paper == null ? Map.of() : assignments(paper.get(at), paper.get(at + 1)));
            }
        }
        return learning.result;
    }

    static ExperimentResult mixed(ExperimentContext context) {
        TrainingExperiments learning = new TrainingExperiments(
                context,
                " The volume is that of the synthetic formulas added to the train split; the paper adds 40000. Both arms see the real formulas equally often."
                        + (context.scale().full() ? "" : " The longer control takes as many steps as the mixed arm."));
        for (BenchmarkFamily family : TIERS) {
            boolean easy = family == BenchmarkFamily.EASY;
            learning.add(
                    "" + family,
                    lpgnn(family, TrainingData.REAL, 0),
                    easy ? assignments(94.3, 6.6) : assignments(94.2, 6.3));
            learning.add(
                    "" + family,
                    lpgnn(family, TrainingData.MIXED, context.scale().added()),
                    assignments(95.1, easy ? 6.0 : 5.6));
            if (!context.scale().full()) {
                learning.add(family + ", longer", lpgnn(family, TrainingData.REAL_LONGER, 0));
            }
        }
        return learning.result;
    }

    static ExperimentResult generic(ExperimentContext context) {
        TrainingExperiments learning = new TrainingExperiments(
                context,
                ONLY_A_CHART
                        + "accuracy on easy 3-SAT rises with target-aware data and stays near 50% with generic data.");
        for (TrainingData data : List.of(TARGET_AWARE, TrainingData.GENERIC)) {
            context.scale()
                    .volumes(Architecture.LPGNN)
                    .forEach(volume -> learning.add("" + data, lpgnn(BenchmarkFamily.EASY, data, volume)));
        }
        return learning.result;
    }

    static ExperimentResult transfer(ExperimentContext context) {
        List<BenchmarkFamily> missing = BenchmarkFamily.RANDOM.stream()
                .filter(family -> !context.has(family))
                .toList();
        TrainingExperiments learning = new TrainingExperiments(
                context,
                ONLY_A_CHART + "CSR and k/m improve with volume on every family."
                        + (missing.isEmpty()
                                ? ""
                                : " Left out, since no benchmark was given for them: " + missing + "."));
        for (BenchmarkFamily family : TIERS) {
            List<BenchmarkFamily> others = BenchmarkFamily.RANDOM.stream()
                    .filter(other -> other != family && context.has(other))
                    .toList();
            for (int volume : context.scale().volumes(Architecture.LPGNN)) {
                List<List<PointRecord>> points = learning.score(lpgnn(family, TARGET_AWARE, volume), others);
                for (int i = 0; i < others.size(); i++) {
                    learning.add(family + " to " + others.get(i), volume, points.get(i), MEASURES, Map.of());
                }
            }
        }
        return learning.result;
    }

    static ExperimentResult ablation(ExperimentContext context) {
        TrainingExperiments learning = new TrainingExperiments(
                context,
                " On easy 3-SAT. Here lpgnn has the paper's slack nodes, and gin is the same without the LP residual.");
        int volume = context.scale().largestVolume();
        learning.add(
                "lpgnn",
                new Trial(
                        Architecture.LPGNN,
                        Architecture.GIN.newestRevision(),
                        BenchmarkFamily.EASY,
                        TARGET_AWARE,
                        volume),
                PAPER_LPGNN);
        learning.add("gin", new Trial(Architecture.GIN, BenchmarkFamily.EASY, TARGET_AWARE, volume), PAPER_GIN);
        return learning.result;
    }

    static ExperimentResult refutation(ExperimentContext context) {
        TrainingExperiments learning = new TrainingExperiments(
                context, " This one is not in the paper: lpgnn on its cubes, and on our refutations.");
        for (BenchmarkFamily family : List.of(BenchmarkFamily.EASY, BenchmarkFamily.MEDIUM, BenchmarkFamily.EASY_SR)) {
            int volume = context.scale().largestVolume();
            learning.add(family + ", cube", lpgnn(family, TARGET_AWARE, volume));
            learning.add(family + ", refutation", lpgnn(family, TrainingData.REFUTATION, volume));
        }
        return learning.result;
    }

    static ExperimentResult augmentation(ExperimentContext context) {
        TrainingExperiments learning = new TrainingExperiments(
                context,
                "real",
                " This one is not in the paper. Each arm starts from the same few real formulas. Solved is that of lpgnn-recurrent in its default size, and the accuracies are those of lpgnn.");
        for (BenchmarkFamily family : BenchmarkFamily.STRUCTURED) {
            // A small benchmark gives all that it has.
            int train = context.load(family).training().size();
            for (int real : IntStream.of(20, 200)
                    .map(count -> Math.min(count, train))
                    .distinct()
                    .toArray()) {
                learning.compare(family, real, Architecture.LPGNN_RECURRENT, Metric.SOLVED);
                learning.compare(family, real, Architecture.LPGNN, Metric.ACCURACY);
            }
        }
        return learning.result;
    }

    private void compare(BenchmarkFamily family, int real, Architecture architecture, Metric metric) {
        Scale scale = context.scale();
        ModelSettings model = scale.model(architecture, architecture.newestRevision());
        Benchmark benchmark = context.load(family);
        TrainSettings template = new TrainSettings(
                "compare",
                List.of(),
                model,
                null,
                new FeedSettings(
                        List.of(new FeedSettings.Source("compare", 1)),
                        Preset.BATCH_EDGES,
                        FeedSettings.MAX_EDGES,
                        false,
                        null),
                context.seed(),
                scale.optimizer(model, family),
                new Budget(null, (long) scale.added()),
                Trial.INTERVALS);
        new StreamComparison(
                        Map.of(RunTarget.datasetName(Path.of(family.toString()), benchmark), benchmark),
                        real,
                        context.eachSeed().stream().map(ExperimentContext::seed).toList(),
                        template,
                        (few, seed) -> FormulaStream.of(
                                context.profile(few, GeneratorChoice.AUTO), GeneratorSettings.DEFAULT, seed))
                .run(context.trials().get(), List.of(Arm.REAL, Arm.STREAM, Arm.BOTH, Arm.SOLVER_LABELLED))
                .addTo(result, family.recipe + ", ", metric);
    }

    private static Trial lpgnn(BenchmarkFamily family, TrainingData data, int volume) {
        return new Trial(Architecture.LPGNN, family, data, volume);
    }

    private static Map<Metric, Double> assignments(double csr, double violated) {
        return Map.of(Metric.CSR, csr, Metric.VIOLATED_FRACTION, violated);
    }

    /** For each dataset that the trial is scored on, the point of each seed. */
    private List<List<PointRecord>> score(Trial trial, List<BenchmarkFamily> families) {
        List<List<PointRecord>> bySeed = context.eachSeed().stream()
                .map(seeded -> trial.score(seeded, families))
                .toList();
        return IntStream.range(0, bySeed.get(0).size())
                .mapToObj(dataset ->
                        bySeed.stream().map(points -> points.get(dataset)).toList())
                .toList();
    }

    private void add(String series, Trial trial) {
        add(series, trial, Map.of());
    }

    private void add(String series, Trial trial, Map<Metric, Double> paper) {
        List<List<PointRecord>> points = score(trial, List.of(trial.family()));
        add(series, trial.volume(), points.get(0), MEASURES, paper);
        if (trial.data().isSynthetic()) {
            add(series, trial.volume(), points.get(1), SYNTHETIC_ACCURACY, Map.of());
        }
    }

    private void add(
            String series,
            int volume,
            List<PointRecord> seeds,
            Map<Metric, String> measures,
            Map<Metric, Double> paper) {
        measures.forEach((metric, measure) -> {
            List<Estimate> found = ExperimentResult.percentages(seeds, metric);
            if (!found.isEmpty()) {
                result.add(series, volume, measure, ExperimentResult.overSeeds(found), paper.get(metric));
            }
        });
    }
}
