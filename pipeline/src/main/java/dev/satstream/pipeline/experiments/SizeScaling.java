package dev.satstream.pipeline.experiments;

import dev.satstream.core.score.Metric;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.network.Model;
import dev.satstream.model.network.ModelSettings;
import dev.satstream.model.network.ModelSize;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profile;
import dev.satstream.schemas.avro.PointRecord;
import java.util.List;

/** Each named size of our two networks, after three amounts of fresh formulas. */
final class SizeScaling {
    private static final int[] SHARES_OF_BUDGET = {16, 4, 1};

    private SizeScaling() {}

    static ExperimentResult run(ExperimentContext context) {
        ExperimentResult result = new ExperimentResult(
                "formulas",
                "Each figure is a run of its own on the default stream, with no formula repeated. Solved is that of lpgnn-recurrent on medium 3-SAT, and the accuracy that of lpgnn on easy 3-SAT.",
                context.seeds());
        add(context, result, Architecture.LPGNN_RECURRENT, BenchmarkFamily.MEDIUM, Metric.SOLVED);
        add(context, result, Architecture.LPGNN, BenchmarkFamily.EASY, Metric.ACCURACY);
        return result;
    }

    private static void add(
            ExperimentContext context,
            ExperimentResult result,
            Architecture architecture,
            BenchmarkFamily family,
            Metric metric) {
        Profile profile = context.profile(context.load(family), GeneratorChoice.AUTO);
        for (ModelSize size : ModelSize.values()) {
            ModelSettings model = size.of(architecture.defaults());
            String series = architecture + " " + size.key() + ", " + new Model(model, 0).weights().length + " weights";
            for (int share : SHARES_OF_BUDGET) {
                int formulas = context.scale().formulas() / share;
                List<PointRecord> points = context.eachSeed().stream()
                        .map(seeded -> FormulaStream.of(profile, GeneratorSettings.DEFAULT, seeded.seed()))
                        .map(stream -> new StreamTrial("sizes", model, stream, formulas))
                        .map(trial -> trial.score(context, List.of(family)).get(0))
                        .toList();
                result.add(
                        series,
                        formulas,
                        metric.key() + ", %",
                        ExperimentResult.overSeeds(ExperimentResult.percentages(points, metric)),
                        null);
            }
        }
    }
}
