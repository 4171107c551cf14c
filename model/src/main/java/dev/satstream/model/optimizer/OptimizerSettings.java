package dev.satstream.model.optimizer;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Keyed;
import dev.satstream.core.Setting;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.network.Model;
import dev.satstream.model.network.ModelSettings;
import dev.satstream.model.tensor.Engine;
import java.util.OptionalDouble;

/**
 * How the weights are moved.
 *
 * @param learningRate at its peak
 * @param patience stop after so many checks on {@code valid} with no gain; 0 never to stop early
 */
public record OptimizerSettings(
        Method method, int batchSize, double learningRate, double weightDecay, Schedule schedule, int patience) {
    public static final double WEIGHT_DECAY = 1e-6;
    /** A small batch would leave a GPU waiting for the launch of each operation. */
    public static final int GPU_BATCH_SIZE = 256;

    private static final int WARM_UP_STEPS = 40;
    // A run with no end keeps its peak rate for this many steps.
    private static final int ENDLESS_PEAK_STEPS = 3000;

    /** How a gradient becomes a step. */
    public enum Method implements Keyed {
        ADAM,
        /** Muon for the weight matrices, and Adam for the rest. */
        MUON
    }

    /** How the learning rate falls after its warm-up. */
    public enum Schedule implements Keyed {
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

    /** What each network was tuned with. */
    public static OptimizerSettings defaults(ModelSettings model) {
        Architecture.Tuning tuning = model.architecture().tuning(model.revision());
        return new OptimizerSettings(
                tuning.muon() ? Method.MUON : Method.ADAM,
                tuning.batchSize(),
                tuning.learningRate(),
                WEIGHT_DECAY,
                Schedule.COSINE,
                0);
    }

    public OptimizerSettings withBatchSize(int size) {
        return new OptimizerSettings(method, size, learningRate, weightDecay, schedule, patience);
    }

    /**
     * Moves the model's weights and the moments. Changes nothing, and returns false, if the loss or the gradient is not finite.
     *
     * @param update counts from 1
     */
    public boolean update(Engine engine, Adam moments, Model model, Model.Gradient gradient, double rate, long update) {
        return method == Method.MUON
                ? Muon.update(engine, moments, model, gradient, rate, weightDecay, update)
                : moments.update(model.weights(), gradient, rate, weightDecay, update);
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
