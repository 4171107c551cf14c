package dev.satstream.pipeline.experiments;

import dev.satstream.core.score.Metric;
import dev.satstream.generators.circuit.Designs;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.network.ModelSettings;
import dev.satstream.model.optimizer.OptimizerSettings;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.FormulaStream.Source;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profile;
import dev.satstream.schemas.avro.PointRecord;
import dev.satstream.trainer.feed.FeedSettings;
import dev.satstream.trainer.feed.Replay;
import dev.satstream.trainer.loop.Budget;
import dev.satstream.trainer.loop.TrainSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Trains the model that {@code predict} comes with, on a mix of all generators and of several sizes. */
final class Pretraining {
    private static final List<BenchmarkFamily> FAMILIES = Stream.concat(
                    Stream.of(BenchmarkFamily.EASY, BenchmarkFamily.EASY_SR), BenchmarkFamily.STRUCTURED.stream())
            .toList();
    private static final int MULTIPLIER_BITS = 8;

    private Pretraining() {}

    static ExperimentResult run(ExperimentContext context) {
        int formulas = context.scale().formulas();
        ExperimentResult result = new ExperimentResult(
                "volume",
                "The default model on one mix of all generators. Its file is in "
                        + context.home().resolve("runs") + ", under the name that begins with 'pretrained'.",
                context.seeds());
        List<List<PointRecord>> bySeed =
                context.eachSeed().stream().map(Pretraining::train).toList();
        for (int i = 0; i < FAMILIES.size(); i++) {
            int family = i;
            List<PointRecord> points =
                    bySeed.stream().map(all -> all.get(family)).toList();
            result.add(
                    "" + FAMILIES.get(i),
                    formulas,
                    "solved, %",
                    ExperimentResult.overSeeds(ExperimentResult.percentages(points, Metric.SOLVED)),
                    null);
        }
        return result;
    }

    private static List<PointRecord> train(ExperimentContext context) {
        Trials trials = context.trials().get();
        int formulas = context.scale().formulas();
        List<String> datasets =
                FAMILIES.stream().map(family -> Trial.dataset(context, family)).toList();
        FormulaStream stream = FormulaStream.mix(sources(context), GeneratorSettings.DEFAULT, context.seed());
        ModelSettings model = Architecture.LPGNN_RECURRENT.defaults();
        String name = String.join(".", stream.profileId(), "seen" + formulas, "seed" + context.seed());
        String run = "pretrained.r" + model.revision() + "." + name;
        return trials.score(
                run,
                datasets,
                () -> new TrainSettings(
                        run,
                        datasets,
                        model,
                        null,
                        new FeedSettings(
                                List.of(trials.topic("reproduce." + name, stream, formulas)),
                                FeedSettings.BATCH_EDGES,
                                FeedSettings.MAX_EDGES,
                                false,
                                Replay.stratified(1, formulas)),
                        context.seed(),
                        OptimizerSettings.defaults(model),
                        new Budget(null, (long) formulas),
                        Trial.INTERVALS));
    }

    /** Random formulas get about half of the mix, and some are large. A model that saw only small ones is too unsure of a large one to solve it. */
    private static List<Source> sources(ExperimentContext context) {
        List<Source> sources = new ArrayList<>();
        sources.addAll(sized(profile(context, BenchmarkFamily.EASY, "shapes"), 7, 40, 120, 240));
        sources.addAll(sized(profile(context, BenchmarkFamily.EASY_SR, "shapes"), 3, 20, 60, 150));
        for (BenchmarkFamily family : BenchmarkFamily.STRUCTURED) {
            // Cliques are the slowest to be learnt, since their symmetry has to be broken first.
            sources.add(new Source(profile(context, family, "auto"), family == BenchmarkFamily.K_CLIQUE ? 2.5 : 1));
        }
        sources.addAll(sized(profile(context, BenchmarkFamily.K_VERCOV, "auto"), 0.5, 120));
        sources.add(new Source(profile(context, BenchmarkFamily.K_DOMSET, "subformulas"), 0.5));
        sources.addAll(sized(Designs.multiplier(MULTIPLIER_BITS), 3, 50, 100, 200));
        return sources;
    }

    private static Profile profile(ExperimentContext context, BenchmarkFamily family, String generator) {
        return context.profile(context.load(family), new GeneratorChoice(generator));
    }

    /** The sizes are numbers of variables, and share the weight. */
    private static List<Source> sized(Profile profile, double weight, int... sizes) {
        return IntStream.of(sizes)
                .mapToObj(size -> new Source(profile.withVariables(size), weight / sizes.length))
                .toList();
    }
}
