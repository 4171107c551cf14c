package dev.satstream.pipeline.experiments;

import dev.satstream.model.network.ModelSettings;
import dev.satstream.model.optimizer.OptimizerSettings;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.schemas.avro.PointRecord;
import dev.satstream.trainer.feed.FeedSettings;
import dev.satstream.trainer.feed.Replay;
import dev.satstream.trainer.loop.Budget;
import dev.satstream.trainer.loop.TrainSettings;
import java.util.List;

/** A model that sees the first so many formulas of a stream once, with the batches that suit its device. */
record StreamTrial(String purpose, ModelSettings model, FormulaStream stream, int formulas) {
    /** The final model's point on the test split of each family. */
    List<PointRecord> score(ExperimentContext context, List<BenchmarkFamily> families) {
        Trials trials = context.trials().get();
        boolean gpu = context.engine().get().isGpu();
        List<String> datasets =
                families.stream().map(family -> Trial.dataset(context, family)).toList();
        String data = String.join(".", stream.profileId(), "seed" + stream.seed());
        String run = String.join(
                ".",
                purpose,
                model.architecture() + "-r" + model.revision() + "-w" + model.width(),
                data,
                "seen" + formulas + (gpu ? "-gpu" : ""));
        OptimizerSettings optimizer = OptimizerSettings.defaults(model);
        return trials.score(
                run,
                datasets,
                () -> new TrainSettings(
                        run,
                        datasets,
                        model,
                        null,
                        new FeedSettings(
                                List.of(trials.topic("reproduce." + data, stream, formulas)),
                                gpu ? FeedSettings.GPU_BATCH_EDGES : FeedSettings.BATCH_EDGES,
                                FeedSettings.MAX_EDGES,
                                false,
                                Replay.stratified(1, formulas)),
                        stream.seed(),
                        gpu ? optimizer.withBatchSize(OptimizerSettings.GPU_BATCH_SIZE) : optimizer,
                        new Budget(null, (long) formulas),
                        Trial.INTERVALS));
    }
}
