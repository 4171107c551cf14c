package dev.satstream.model.optimizer;

import dev.satstream.model.network.Model;

/** Adam (Kingma and Ba) with a clipped gradient norm. DJL's own cannot save its moments, which an exact resume needs. */
public final class Adam {
    static final float BETA1 = 0.9f;
    private static final float BETA2 = 0.999f;
    private static final float EPSILON = 1e-8f;

    private static final double MAX_NORM = 1;

    private final float[] mean;
    private final float[] variance;

    public Adam(int size) {
        this(new float[size], new float[size]);
    }

    /** Goes on from saved moments, and takes over both arrays. */
    public Adam(float[] mean, float[] variance) {
        this.mean = mean;
        this.variance = variance;
    }

    /** The running mean of the gradient: the live array. */
    public float[] mean() {
        return mean;
    }

    /** The running mean of the squared gradient: the live array. */
    public float[] variance() {
        return variance;
    }

    /**
     * Changes nothing, and returns false, if the loss or the gradient is not finite.
     *
     * @param update counts from 1
     */
    public boolean update(
            float[] weights, Model.Gradient gradient, double learningRate, double weightDecay, long update) {
        float[] gradients = gradient.values();
        float clip = clipFactor(gradients);
        if (!Double.isFinite(clip + gradient.loss())) {
            return false;
        }
        float rate = (float) (learningRate / (1 - StrictMath.pow(BETA1, (double) update)));
        float unbias = (float) (1 / (1 - StrictMath.pow(BETA2, (double) update)));
        for (int i = 0; i < weights.length; i++) {
            float g = clip * gradients[i] + (float) weightDecay * weights[i];
            mean[i] = BETA1 * mean[i] + (1 - BETA1) * g;
            variance[i] = BETA2 * variance[i] + (1 - BETA2) * g * g;
            weights[i] -= rate * mean[i] / ((float) Math.sqrt(variance[i] * unbias) + EPSILON);
        }
        return true;
    }

    /** What shortens a gradient to the largest norm allowed; NaN if the gradient is not finite. */
    static float clipFactor(float[] gradients) {
        double squares = 0;
        for (float value : gradients) {
            squares += (double) value * value;
        }
        return Double.isFinite(squares) ? (float) Math.min(1, MAX_NORM / Math.sqrt(squares)) : Float.NaN;
    }
}
