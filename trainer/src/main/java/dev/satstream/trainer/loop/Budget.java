package dev.satstream.trainer.loop;

import dev.satstream.core.BadInputException;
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
    private static final int WARM_UP_STEPS = 40;
    private static final int ENDLESS_PLATEAU_STEPS = 3000;

    public Budget {
        BadInputException.require(instances == null || instances >= 1, "--max-instances must be at least 1");
    }

    /** The share of the run that is done, by whichever limit is nearest; empty for an endless run. */
    OptionalDouble used(Progress progress, OptionalDouble replayed) {
        return DoubleStream.concat(byRecords(progress, replayed).stream(), byTime(progress).stream())
                .max();
    }

    /** How many formulas the next batch may have. */
    int room(Progress progress, int batchSize) {
        return instances == null ? batchSize : (int) Math.min(batchSize, instances - progress.instances());
    }

    /** The learning rate of the next step. */
    double rate(Optimizer optimizer, Plateau plateau, Progress progress, OptionalDouble replayed) {
        return optimizer.learningRate()
                * warmUp(progress.step())
                * (optimizer.schedule() == Optimizer.Schedule.PLATEAU ? plateau.factor() : decay(progress, replayed));
    }

    static double warmUp(long step) {
        return Math.min(1, (step + 1.0) / WARM_UP_STEPS);
    }

    /** A cosine to the end of the budget, or a slow fall if there is no end. A replay never looks at the clock. */
    private double decay(Progress progress, OptionalDouble replayed) {
        OptionalDouble used = replayed.isPresent() ? byRecords(progress, replayed) : used(progress, replayed);
        return used.isPresent()
                ? 0.02 + 0.49 * (1 + StrictMath.cos(Math.PI * Math.min(1, used.getAsDouble())))
                : Math.max(0.05, Math.min(1, Math.sqrt(ENDLESS_PLATEAU_STEPS / (progress.step() + 1.0))));
    }

    private OptionalDouble byRecords(Progress progress, OptionalDouble replayed) {
        return instances == null
                ? replayed
                : OptionalDouble.of(Math.max(replayed.orElse(0), progress.instances() / (double) instances));
    }

    private OptionalDouble byTime(Progress progress) {
        return time == null
                ? OptionalDouble.empty()
                : OptionalDouble.of(progress.seconds() * 1e9 / (double) time.toNanos());
    }
}
