package dev.satstream.trainer.loop;

import dev.satstream.core.BadInputException;
import dev.satstream.trainer.model.Architecture;

/**
 * How the weights are moved.
 *
 * @param learningRate at its peak
 * @param patience stop after so many checks on {@code valid} with no gain; 0 never to stop early
 */
public record Optimizer(int batchSize, double learningRate, double weightDecay, Schedule schedule, int patience) {
    public static final int BATCH_SIZE = 16;
    public static final double WEIGHT_DECAY = 1e-6;

    /** How the learning rate falls after its warm-up. */
    public enum Schedule {
        /** Along a cosine to the end of the budget. */
        COSINE,
        /** By half whenever {@code valid} has stopped improving, as ReduceLROnPlateau does. */
        PLATEAU
    }

    public Optimizer {
        BadInputException.require(batchSize >= 1, "--batch-size must be at least 1");
        BadInputException.require(learningRate > 0 && Double.isFinite(learningRate), "--learning-rate must be above 0");
        BadInputException.require(weightDecay >= 0 && weightDecay < 1, "--weight-decay must be from 0 to below 1");
        BadInputException.require(patience >= 0, "--patience cannot be negative");
    }

    public static Optimizer usual(Architecture architecture) {
        return new Optimizer(BATCH_SIZE, architecture.learningRate(), WEIGHT_DECAY, Schedule.COSINE, 0);
    }

    /** Whether the score on {@code valid} steers the run. */
    boolean watchesValid() {
        return schedule == Schedule.PLATEAU || patience > 0;
    }
}
