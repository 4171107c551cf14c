package dev.satstream.trainer.optimizer;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.trainer.network.Architecture;
import java.util.OptionalDouble;

/**
 * How the weights are moved.
 *
 * @param learningRate at its peak
 * @param patience stop after so many checks on {@code valid} with no gain; 0 never to stop early
 */
public record OptimizerSettings(
        int batchSize, double learningRate, double weightDecay, Schedule schedule, int patience) {
    public static final int BATCH_SIZE = 16;
    public static final double WEIGHT_DECAY = 1e-6;

    private static final int WARM_UP_STEPS = 40;
    // A run with no end keeps its peak rate for this many steps.
    private static final int ENDLESS_PEAK_STEPS = 3000;

    /** How the learning rate falls after its warm-up. */
    public enum Schedule {
        /** Along a cosine to the end of the budget. */
        COSINE,
        /** By half whenever {@code valid} has stopped improving, as ReduceLROnPlateau does. */
        PLATEAU
    }

    public OptimizerSettings {
        BadSettingException.require(batchSize >= 1, "the batch size must be at least 1", Setting.BATCH_SIZE);
        BadSettingException.require(
                learningRate > 0 && Double.isFinite(learningRate),
                "the learning rate must be above 0",
                Setting.LEARNING_RATE);
        BadSettingException.require(
                weightDecay >= 0 && weightDecay < 1,
                "the weight decay must be from 0 to below 1",
                Setting.WEIGHT_DECAY);
        BadSettingException.require(patience >= 0, "the patience cannot be negative", Setting.PATIENCE);
    }

    public static OptimizerSettings defaults(Architecture architecture) {
        return new OptimizerSettings(BATCH_SIZE, architecture.learningRate(), WEIGHT_DECAY, Schedule.COSINE, 0);
    }

    /**
     * The learning rate of a step.
     *
     * @param used the share of the budget that is used; empty for a run with no end
     */
    public double rateAt(long step, Plateau plateau, OptionalDouble used) {
        return learningRate * warmUp(step) * (schedule == Schedule.PLATEAU ? plateau.factor() : decay(step, used));
    }

    /** The share of the peak rate that the linear warm-up allows. */
    public static double warmUp(long step) {
        return Math.min(1, (step + 1.0) / WARM_UP_STEPS);
    }

    /** A cosine down to 2% at the end of the budget. With no end, the inverse square root of the step, down to 5%. */
    private static double decay(long step, OptionalDouble used) {
        return used.isPresent()
                ? 0.02 + 0.49 * (1 + StrictMath.cos(Math.PI * Math.min(1, used.getAsDouble())))
                : Math.max(0.05, Math.min(1, Math.sqrt(ENDLESS_PEAK_STEPS / (step + 1.0))));
    }

    /** Whether the score on {@code valid} steers the run. */
    public boolean watchesValid() {
        return schedule == Schedule.PLATEAU || patience > 0;
    }
}
