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
final class LayerNorm {
    private static final VectorSpecies<Float> FLOATS = Lanes.FLOATS;
    private static final int LANES = Lanes.COUNT;
    private static final float EPSILON = 1e-5f;
    private static final float[] PARITY = {0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1};
    private static final VectorShuffle<Float> SWAP_1 = VectorShuffle.fromOp(FLOATS, lane -> (lane ^ 1) % LANES);
    private static final VectorShuffle<Float> SWAP_2 = VectorShuffle.fromOp(FLOATS, lane -> (lane ^ 2) % LANES);
    private static final VectorShuffle<Float> SWAP_4 = VectorShuffle.fromOp(FLOATS, lane -> (lane ^ 4) % LANES);
    private static final VectorShuffle<Float> SWAP_8 = VectorShuffle.fromOp(FLOATS, lane -> (lane ^ 8) % LANES);

    private LayerNorm() {}

    /** Writes each row of x normalised, scaled and shifted to out. Returns each row's mean and the reciprocal of its spread. */
    static float[] forward(Matrix x, Matrix scale, Matrix shift, Matrix out) {
        requireShapes(x, scale);
        out.requireShapeOf(x);
        shift.requireShapeOf(scale);
        float[] statistics = new float[2 * x.rows];
        for (int first = 0, block = x.blockRows(); first < x.rows; first += block) {
            int end = Math.min(x.rows, first + block);
            rowMeans(x, x, first, end, statistics);
            for (int i = 2 * first; i < 2 * end; i += 2) {
                float variance = statistics[i + 1] - statistics[i] * statistics[i];
                statistics[i + 1] = 1 / (float) Math.sqrt((variance < 0 ? 0 : variance) + EPSILON);
            }
            for (int column = 0; column < x.stride; column += LANES) {
                FloatVector gamma = FloatVector.fromArray(FLOATS, scale.data, scale.offset + column);
                FloatVector beta = FloatVector.fromArray(FLOATS, shift.data, shift.offset + column);
                for (int row = first, at = (first * x.stride + column) & INDEX_MASK;
                        row < end;
                        row++, at = x.below(at)) {
                    FloatVector.fromArray(FLOATS, x.data, x.start() + at)
                            .sub(statistics[2 * row])
                            .mul(statistics[2 * row + 1])
                            .fma(gamma, beta)
                            .intoArray(out.data, out.start() + at);
                }
            }
        }
        return statistics;
    }

    /**
     * Turns the gradient of the output into that of the input, in place, and adds to those of the scale and the shift.
     *
     * @param statistics what the forward pass returned
     */
    static void backward(
            Matrix gradient, Matrix x, Matrix scale, float[] statistics, Matrix scaleGradient, Matrix shiftGradient) {
        requireShapes(x, scale);
        gradient.requireShapeOf(x);
        scaleGradient.requireShapeOf(scale);
        shiftGradient.requireShapeOf(scale);
        float[] terms = new float[2 * x.rows];
        for (int first = 0, block = x.blockRows(); first < x.rows; first += block) {
            int end = Math.min(x.rows, first + block);
            for (int column = 0; column < x.stride; column += LANES) {
                FloatVector gamma = FloatVector.fromArray(FLOATS, scale.data, scale.offset + column);
                FloatVector ofScale = FloatVector.fromArray(FLOATS, scaleGradient.data, scaleGradient.offset + column);
                FloatVector ofShift = FloatVector.fromArray(FLOATS, shiftGradient.data, shiftGradient.offset + column);
                for (int row = first, at = (first * x.stride + column) & INDEX_MASK;
                        row < end;
                        row++, at = x.below(at)) {
                    FloatVector g = FloatVector.fromArray(FLOATS, gradient.data, gradient.start() + at);
                    FloatVector stretched = g.mul(statistics[2 * row + 1]);
                    ofScale = FloatVector.fromArray(FLOATS, x.data, x.start() + at)
                            .sub(statistics[2 * row])
                            .fma(stretched, ofScale);
                    ofShift = ofShift.add(g);
                    stretched.mul(gamma).intoArray(gradient.data, gradient.start() + at);
                }
                ofScale.intoArray(scaleGradient.data, scaleGradient.offset + column);
                ofShift.intoArray(shiftGradient.data, shiftGradient.offset + column);
            }
            rowMeans(gradient, x, first, end, terms);
            project(gradient, x, first, end, statistics, terms);
        }
    }

    /** Removes the parts of the gradient that would only shift or stretch a row. The terms come in as its two means. */
    private static void project(Matrix gradient, Matrix x, int first, int end, float[] statistics, float[] terms) {
        for (int i = 2 * first; i < 2 * end; i += 2) {
            terms[i + 1] = (statistics[i] * terms[i] - terms[i + 1]) * statistics[i + 1] * statistics[i + 1];
            terms[i] += statistics[i] * terms[i + 1];
        }
        for (int column = 0; column < x.stride; column += LANES) {
            for (int row = first, at = (first * x.stride + column) & INDEX_MASK; row < end; row++, at = x.below(at)) {
                FloatVector.fromArray(FLOATS, x.data, x.start() + at)
                        .fma(
                                FloatVector.broadcast(FLOATS, terms[2 * row + 1]),
                                FloatVector.fromArray(FLOATS, gradient.data, gradient.start() + at))
                        .sub(terms[2 * row])
                        .intoArray(gradient.data, gradient.start() + at);
            }
        }
    }

    private static void requireShapes(Matrix x, Matrix scale) {
        Matrix.require(scale.rows == 1 && scale.columns == x.columns);
    }

    /** For each row, the mean of x and the mean of its product with the other matrix. */
    private static void rowMeans(Matrix x, Matrix other, int firstRow, int endRow, float[] means) {
        int last = x.stride - LANES;
        float share = 1f / x.columns;
        FloatVector zero = FloatVector.zero(FLOATS);

        VectorMask<Float> unpadded =
                FloatVector.fromArray(FLOATS, Lanes.INDEX, 0).lt((float) x.columns - last);
        for (int row = firstRow, start = firstRow * x.stride; row < endRow; row++, start = x.below(start)) {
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
