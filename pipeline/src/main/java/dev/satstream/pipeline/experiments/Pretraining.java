package dev.satstream.pipeline.experiments;

import dev.satstream.core.score.Metric;
import dev.satstream.generators.circuit.Designs;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.network.ModelSettings;
import dev.satstream.model.network.ModelSize;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.FormulaStream.Source;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profile;
import dev.satstream.schemas.avro.PointRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Trains the model that {@code predict} comes with, on a mix of generators, clause widths and sizes. */
final class Pretraining {
    private static final List<BenchmarkFamily> FAMILIES = Stream.concat(
                    Stream.of(BenchmarkFamily.EASY, BenchmarkFamily.EASY_SR, BenchmarkFamily.FOUR_SAT),
                    BenchmarkFamily.STRUCTURED.stream())
            .toList();
    private static final int MULTIPLIER_BITS = 8;

    private Pretraining() {}

    static ExperimentResult run(ExperimentContext context) {
        int formulas = context.scale().formulas();
        ExperimentResult result = new ExperimentResult(
                "volume",
                "The default model on one mix of many streams. Its file is in "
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
        FormulaStream stream = FormulaStream.mix(sources(context), GeneratorSettings.DEFAULT, context.seed());
        // It predicts in under twice the time of the small size, and solves more of the large formulas.
        ModelSettings model = ModelSize.MEDIUM.of(Architecture.LPGNN_RECURRENT.defaults());
        return new StreamTrial("pretrained", model, stream, context.scale().formulas()).score(context, FAMILIES);
    }

    /** Random formulas get about half of the mix, and some are large. A model that saw only small ones is too unsure of a large one to solve it. */
    private static List<Source> sources(ExperimentContext context) {
        List<Source> sources = new ArrayList<>();
        sources.addAll(sized(profile(context, BenchmarkFamily.EASY, "shapes"), 7, 40, 120, 240, 400));
        sources.addAll(sized(profile(context, BenchmarkFamily.EASY_SR, "shapes"), 3, 20, 60, 150, 300));
        sources.addAll(sized(profile(context, BenchmarkFamily.FOUR_SAT, "shapes"), 1.5, 40, 80));
        for (BenchmarkFamily family : BenchmarkFamily.STRUCTURED) {
            sources.add(new Source(profile(context, family, "auto"), 0.7));
        }
        // The graph problems also at the sizes of their medium tiers.
        sources.addAll(sized(profile(context, BenchmarkFamily.K_CLIQUE, "auto"), 1.5, 70));
        sources.addAll(sized(profile(context, BenchmarkFamily.K_DOMSET, "auto"), 1.5, 60, 90));
        sources.addAll(sized(profile(context, BenchmarkFamily.K_VERCOV, "auto"), 1.5, 90, 140));
        sources.add(new Source(profile(context, BenchmarkFamily.K_VERCOV, "constraints"), 0.3));
        sources.add(new Source(profile(context, BenchmarkFamily.K_DOMSET, "subformulas"), 0.3));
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
