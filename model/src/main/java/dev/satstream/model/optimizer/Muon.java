package dev.satstream.model.optimizer;

import dev.satstream.model.network.Model;
import dev.satstream.model.tensor.Engine;

/**
 * Muon (Jordan and others, 2024). A weight matrix moves along its momentum with all singular values set to about 1, so that a
 * few steep directions, which a long unrolled search always has, cannot take over a step. Vectors and thin matrices keep
 * Adam's step. The momentum is Adam's running mean, so a checkpoint holds nothing more.
 */
final class Muon {
    private static final int MIN_SIDE = 8;
    // A matrix's step, relative to the learning rate.
    private static final double STEP = 2;
    // Steps have a fixed length, so without a decay the weights of an endless run would grow without bound.
    private static final double DECAY = 0.02;
    // The authors' quintic Newton-Schulz iteration, which brings singular values to between 0.7 and 1.2.
    private static final int ITERATIONS = 5;
    private static final float LINEAR = 3.4445f;
    private static final float CUBIC = -4.775f;
    private static final float QUINTIC = 2.0315f;

    private Muon() {}

    /** As {@link Adam#update}. */
    static boolean update(
            Engine engine,
            Adam adam,
            Model model,
            Model.Gradient gradient,
            double learningRate,
            double weightDecay,
            long update) {
        float[] weights = model.weights();
        float[] before = weights.clone();
        if (!adam.update(weights, gradient, learningRate, weightDecay, update)) {
            return false;
        }
        float share = (1 - Adam.BETA1) * Adam.clipFactor(gradient.values());
        float step = (float) (STEP * learningRate);
        float kept = (float) (1 - DECAY * step);
        for (Model.WeightMatrix matrix : model.matrices()) {
            if (Math.min(matrix.rows(), matrix.columns()) < MIN_SIDE) {
                continue;
            }
            int first = matrix.offset();
            float[] direction = new float[matrix.rows() * matrix.columns()];
            for (int i = 0; i < direction.length; i++) {
                // Nesterov's look-ahead.
                direction[i] = Adam.BETA1 * adam.mean()[first + i] + share * gradient.values()[first + i];
            }
            float[] orthogonal = orthogonalize(engine, direction, matrix.rows());
            for (int i = 0; i < orthogonal.length; i++) {
                weights[first + i] = kept * before[first + i] - step * orthogonal[i];
            }
        }
        return true;
    }

    /** A matrix with the same singular vectors, and singular values near 1. Zero stays zero. */
    static float[] orthogonalize(Engine engine, float[] matrix, int rows) {
        int columns = matrix.length / rows;
        if (rows > columns) {
            return transpose(orthogonalize(engine, transpose(matrix, rows), columns), columns);
        }
        float[] x = normalized(matrix);
        for (int iteration = 0; iteration < ITERATIONS; iteration++) {
            float[] gram = engine.multiply(x, transpose(x, rows), columns);
            float[] polynomial = engine.multiply(gram, gram, rows);
            for (int i = 0; i < gram.length; i++) {
                polynomial[i] = CUBIC * gram[i] + QUINTIC * polynomial[i];
            }
            for (int diagonal = 0; diagonal < gram.length; diagonal += rows + 1) {
                polynomial[diagonal] += LINEAR;
            }
            x = engine.multiply(polynomial, x, rows);
        }
        return x;
    }

    /** With a Frobenius norm of 1, so that no singular value is above 1. */
    private static float[] normalized(float[] matrix) {
        double squares = 0;
        for (float value : matrix) {
            squares += (double) value * value;
        }
        double scale = 1 / (Math.sqrt(squares) + 1e-20);
        float[] scaled = new float[matrix.length];
        for (int i = 0; i < matrix.length; i++) {
            scaled[i] = (float) (matrix[i] * scale);
        }
        return scaled;
    }

    private static float[] transpose(float[] matrix, int rows) {
        int columns = matrix.length / rows;
        float[] transposed = new float[matrix.length];
        for (int row = 0; row < rows; row++) {
            for (int column = 0; column < columns; column++) {
                transposed[column * rows + row] = matrix[row * columns + column];
            }
        }
        return transposed;
    }
}
