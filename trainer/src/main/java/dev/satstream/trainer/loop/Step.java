package dev.satstream.trainer.loop;

import dev.satstream.model.network.PackedBatch;
import dev.satstream.model.network.Targets;
import dev.satstream.trainer.checkpoint.Progress;
import dev.satstream.trainer.feed.Batch;
import dev.satstream.trainer.feed.Cursor;

/**
 * A batch with all that can be done for it ahead of its step.
 *
 * @param work what the batch adds to the run, and where it leaves the feed
 * @param edges its literals
 */
public record Step(Batch batch, PackedBatch packed, Progress work, long edges) {
    public static Step prepare(Trainer.Job job, Batch batch, Cursor reached) {
        Targets targets = batch.targets();
        return new Step(
                batch,
                new PackedBatch(job.settings().model(), job.engine(), targets),
                Progress.of(batch, reached),
                targets.instances().stream()
                        .mapToLong(instance -> instance.formula().literals())
                        .sum());
    }
}
