package dev.satstream.model.optimizer;

import dev.satstream.model.network.Model;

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
            Adam adam, Model model, Model.Gradient gradient, double learningRate, double weightDecay, long update) {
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
            float[][] direction = zeros(matrix.rows(), matrix.columns());
            int at = matrix.offset();
            for (float[] row : direction) {
                for (int column = 0; column < row.length; column++, at++) {
                    // Nesterov's look-ahead.
                    row[column] = Adam.BETA1 * adam.mean()[at] + share * gradient.values()[at];
                }
            }
            at = matrix.offset();
            for (float[] row : orthogonalize(direction)) {
                for (int column = 0; column < row.length; column++, at++) {
                    weights[at] = kept * before[at] - step * row[column];
                }
            }
        }
        return true;
    }

    /** A matrix with the same singular vectors, and singular values near 1. Zero stays zero. */
    static float[][] orthogonalize(float[][] matrix) {
        if (matrix.length > matrix[0].length) {
            return transpose(orthogonalize(transpose(matrix)));
        }
        float[][] x = normalized(matrix);
        for (int iteration = 0; iteration < ITERATIONS; iteration++) {
            float[][] gram = multiply(x, transpose(x));
            float[][] polynomial = multiply(gram, gram);
            for (int i = 0; i < gram.length; i++) {
                for (int j = 0; j < gram.length; j++) {
                    polynomial[i][j] = CUBIC * gram[i][j] + QUINTIC * polynomial[i][j];
                }
                polynomial[i][i] += LINEAR;
            }
            x = multiply(polynomial, x);
        }
        return x;
    }

    /** With a Frobenius norm of 1, so that no singular value is above 1. */
    private static float[][] normalized(float[][] matrix) {
        double squares = 0;
        for (float[] row : matrix) {
            for (float value : row) {
                squares += (double) value * value;
            }
        }
        double norm = Math.sqrt(squares) + 1e-20;
        float[][] scaled = zeros(matrix.length, matrix[0].length);
        for (int i = 0; i < matrix.length; i++) {
            for (int j = 0; j < matrix[i].length; j++) {
                scaled[i][j] = (float) (matrix[i][j] / norm);
            }
        }
        return scaled;
    }

    /** It adds whole rows, which the JIT compiler vectorizes without changing the order of any sum. */
    private static float[][] multiply(float[][] a, float[][] b) {
        float[][] product = zeros(a.length, b[0].length);
        for (int i = 0; i < a.length; i++) {
            int k = 0;
            for (; k + 4 <= b.length; k += 4) {
                addFourScaled(product[i], a[i], b, k);
            }
            for (; k < b.length; k++) {
                addScaled(product[i], a[i][k], b[k]);
            }
        }
        return product;
    }

    /** Rows are short, so a loop over one of them would spend most of its time on starting and ending. */
    private static void addFourScaled(float[] sum, float[] factors, float[][] rows, int first) {
        float f0 = factors[first];
        float f1 = factors[first + 1];
        float f2 = factors[first + 2];
        float f3 = factors[first + 3];
        float[] r0 = rows[first];
        float[] r1 = rows[first + 1];
        float[] r2 = rows[first + 2];
        float[] r3 = rows[first + 3];
        for (int j = 0; j < sum.length; j++) {
            sum[j] = sum[j] + f0 * r0[j] + f1 * r1[j] + f2 * r2[j] + f3 * r3[j];
        }
    }

    private static void addScaled(float[] sum, float factor, float[] row) {
        for (int j = 0; j < sum.length; j++) {
            sum[j] += factor * row[j];
        }
    }

    /** Row by row, since the JVM makes a whole array of arrays by a slow call. */
    private static float[][] zeros(int rows, int columns) {
        float[][] matrix = new float[rows][];
        for (int i = 0; i < rows; i++) {
            matrix[i] = new float[columns];
        }
        return matrix;
    }

    private static float[][] transpose(float[][] matrix) {
        float[][] transposed = zeros(matrix[0].length, matrix.length);
        for (int i = 0; i < matrix.length; i++) {
            for (int j = 0; j < transposed.length; j++) {
                transposed[j][i] = matrix[i][j];
            }
        }
        return transposed;
    }
}
