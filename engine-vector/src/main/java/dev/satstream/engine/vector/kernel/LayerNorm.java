package dev.satstream.engine.vector.kernel;

import static dev.satstream.engine.vector.kernel.Matrix.INDEX_MASK;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/**
 * Layer normalisation and its gradient. Each first takes two means for every row and then rewrites the rows, so that no
 * row waits for its own sums.
 */
public final class LayerNorm {
    private static final VectorSpecies<Float> FLOATS = Lanes.FLOATS;
    private static final int LANES = Lanes.COUNT;
    private static final float EPSILON = 1e-5f;
    private static final float[] PARITY = {0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1};
    private static final VectorShuffle<Float> SWAP_1 = VectorShuffle.fromOp(FLOATS, lane -> (lane ^ 1) % LANES);
    private static final VectorShuffle<Float> SWAP_2 = VectorShuffle.fromOp(FLOATS, lane -> (lane ^ 2) % LANES);
    private static final VectorShuffle<Float> SWAP_4 = VectorShuffle.fromOp(FLOATS, lane -> (lane ^ 4) % LANES);
    private static final VectorShuffle<Float> SWAP_8 = VectorShuffle.fromOp(FLOATS, lane -> (lane ^ 8) % LANES);

    private LayerNorm() {}

    /**
     * Normalises each row of x in place, and writes it scaled and shifted to out, which may be x itself.
     *
     * @param statistics gets two floats for each row, which the gradient needs beside the normalised x
     */
    public static void forward(Matrix x, Matrix scale, Matrix shift, float[] statistics, Matrix out) {
        requireShapes(x, scale);
        out.requireShapeOf(x);
        shift.requireShapeOf(scale);
        rowMeans(x, x, statistics);
        for (int i = 0; i < 2 * x.rows; i += 2) {
            float mean = statistics[i];
            float variance = statistics[i + 1] - mean * mean;
            statistics[i + 1] = 1 / (float) Math.sqrt((variance < 0 ? 0 : variance) + EPSILON);
        }
        for (int column = 0; column < x.stride; column += LANES) {
            normalize(x, scale, shift, statistics, out, column);
        }
    }

    private static void normalize(Matrix x, Matrix scale, Matrix shift, float[] statistics, Matrix out, int column) {
        FloatVector gamma = FloatVector.fromArray(FLOATS, scale.data, scale.offset + column);
        FloatVector beta = FloatVector.fromArray(FLOATS, shift.data, shift.offset + column);
        for (int row = 0, at = column & INDEX_MASK; row < x.rows; row++, at = x.below(at)) {
            FloatVector normal = FloatVector.fromArray(FLOATS, x.data, x.start() + at)
                    .sub(statistics[2 * row])
                    .mul(statistics[2 * row + 1]);
            normal.intoArray(x.data, x.start() + at);
            normal.fma(gamma, beta).intoArray(out.data, out.start() + at);
        }
    }

    /** Turns the gradient of the output into that of the input, in place, and adds to those of the scale and the shift. */
    public static void backward(
            Matrix gradient,
            Matrix normal,
            Matrix scale,
            float[] statistics,
            Matrix scaleGradient,
            Matrix shiftGradient) {
        requireShapes(normal, scale);
        gradient.requireShapeOf(normal);
        scaleGradient.requireShapeOf(scale);
        shiftGradient.requireShapeOf(scale);
        for (int column = 0; column < normal.stride; column += LANES) {
            scaleAndAccumulate(gradient, normal, scale, scaleGradient, shiftGradient, column);
        }
        float[] means = new float[2 * normal.rows];
        rowMeans(gradient, normal, means);
        for (int column = 0; column < normal.stride; column += LANES) {
            project(gradient, normal, statistics, means, column);
        }
    }

    private static void scaleAndAccumulate(
            Matrix gradient, Matrix normal, Matrix scale, Matrix scaleGradient, Matrix shiftGradient, int column) {
        FloatVector gamma = FloatVector.fromArray(FLOATS, scale.data, scale.offset + column);
        FloatVector ofScale = FloatVector.fromArray(FLOATS, scaleGradient.data, scaleGradient.offset + column);
        FloatVector ofShift = FloatVector.fromArray(FLOATS, shiftGradient.data, shiftGradient.offset + column);
        for (int row = 0, at = column & INDEX_MASK; row < normal.rows; row++, at = normal.below(at)) {
            FloatVector g = FloatVector.fromArray(FLOATS, gradient.data, gradient.start() + at);
            ofScale = g.fma(FloatVector.fromArray(FLOATS, normal.data, normal.start() + at), ofScale);
            ofShift = ofShift.add(g);
            g.mul(gamma).intoArray(gradient.data, gradient.start() + at);
        }
        ofScale.intoArray(scaleGradient.data, scaleGradient.offset + column);
        ofShift.intoArray(shiftGradient.data, shiftGradient.offset + column);
    }

    /** Removes the parts of the gradient that would only shift or stretch a row. */
    private static void project(Matrix gradient, Matrix normal, float[] statistics, float[] means, int column) {
        for (int row = 0, at = column & INDEX_MASK; row < normal.rows; row++, at = normal.below(at)) {
            FloatVector.fromArray(FLOATS, gradient.data, gradient.start() + at)
                    .sub(means[2 * row])
                    .sub(FloatVector.fromArray(FLOATS, normal.data, normal.start() + at)
                            .mul(means[2 * row + 1]))
                    .mul(statistics[2 * row + 1])
                    .intoArray(gradient.data, gradient.start() + at);
        }
    }

    private static void requireShapes(Matrix x, Matrix scale) {
        Matrix.require(scale.rows == 1 && scale.columns == x.columns);
    }

    /** For each row, the mean of x and the mean of its product with the other matrix. */
    private static void rowMeans(Matrix x, Matrix other, float[] means) {
        int last = x.stride - LANES;
        float share = 1f / x.columns;
        FloatVector zero = FloatVector.zero(FLOATS);

        VectorMask<Float> unpadded =
                FloatVector.fromArray(FLOATS, Lanes.INDEX, 0).lt((float) x.columns - last);
        for (int row = 0, start = 0; row < x.rows; row++, start = x.below(start)) {
            int end = (start + last) & INDEX_MASK;
            FloatVector sum = zero.blend(FloatVector.fromArray(FLOATS, x.data, x.start() + end), unpadded);
            FloatVector products =
                    zero.blend(sum.mul(FloatVector.fromArray(FLOATS, other.data, other.start() + end)), unpadded);
            // The mask also keeps the compiler from unrolling this short loop.
            for (int at = start; at < end; at = (at + LANES) & INDEX_MASK) {
                FloatVector value = FloatVector.fromArray(FLOATS, x.data, x.start() + at);
                sum = sum.add(value);
                products = value.fma(FloatVector.fromArray(FLOATS, other.data, other.start() + at), products);
            }
            // A butterfly of swaps. After the first, the even lanes add up one sum and the odd lanes the other.
            FloatVector both = sum.add(sum.rearrange(SWAP_1))
                    .blend(
                            products.add(products.rearrange(SWAP_1)),
                            FloatVector.fromArray(FLOATS, PARITY, 0).compare(VectorOperators.GT, zero));
            both = both.add(both.rearrange(SWAP_2));
            if (LANES > 4) {
                both = both.add(both.rearrange(SWAP_4));
            }
            if (LANES > 8) {
                both = both.add(both.rearrange(SWAP_8));
            }
            means[2 * row] = share * both.lane(0);
            means[2 * row + 1] = share * both.lane(1);
        }
    }
}
