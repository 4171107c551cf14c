package dev.satstream.trainer.loop;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.model.optimizer.OptimizerSettings;
import dev.satstream.model.optimizer.Plateau;
import dev.satstream.trainer.checkpoint.Progress;
import java.time.Duration;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * When a run ends, counted over all its attempts.
 *
 * @param time null for no limit
 * @param instances null for no limit
 */
public record Budget(@Nullable Duration time, @Nullable Long instances) {

    public Budget {
        BadSettingException.require(
                instances == null || instances >= 1, "the budget must be at least 1 formula", Setting.MAX_INSTANCES);
    }

    /** The share of the run that is done, by whichever limit is nearest; empty for an endless run. */
    public OptionalDouble used(Progress progress, OptionalDouble replayed) {
        return DoubleStream.concat(byRecords(progress, replayed).stream(), byTime(progress).stream())
                .max();
    }

    /** How many formulas a batch may have after so many. */
    public int room(long trained, int batchSize) {
        return instances == null ? batchSize : (int) Math.min(batchSize, instances - trained);
    }

    /** The learning rate of the next step. A replay's schedule never looks at the clock, so that it can be reproduced. */
    public double rate(OptimizerSettings optimizer, Plateau plateau, Progress progress, OptionalDouble replayed) {
        return optimizer.rateAt(
                progress.step(),
                plateau,
                replayed.isPresent() ? byRecords(progress, replayed) : used(progress, replayed));
    }

    private OptionalDouble byRecords(Progress progress, OptionalDouble replayed) {
        return instances == null
                ? replayed
                : OptionalDouble.of(Math.max(replayed.orElse(0), progress.instances() / (double) instances));
    }

    private OptionalDouble byTime(Progress progress) {
        return time == null ? OptionalDouble.empty() : OptionalDouble.of(progress.seconds() / (time.toNanos() / 1e9));
    }
}
