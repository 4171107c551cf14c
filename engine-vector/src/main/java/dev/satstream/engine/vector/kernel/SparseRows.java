package dev.satstream.engine.vector.kernel;

import static dev.satstream.engine.vector.kernel.Matrix.INDEX_MASK;

import dev.satstream.model.tape.Kernels;
import dev.satstream.model.tensor.SparsePattern;
import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;
import org.jspecify.annotations.Nullable;

/** A sparse matrix with its entries sorted by row, so that a product adds up each row in registers. */
final class SparseRows implements Kernels.Sparse<Matrix> {
    private static final VectorSpecies<Float> FLOATS = Lanes.FLOATS;
    private static final int LANES = Lanes.COUNT;

    private final int rows;
    private final int columns;
    private final int[] starts;
    // By sorted entry. A row of -1 follows the last one.
    private final int[] columnOf;
    private final int[] rowOf;
    private final float[] values;

    SparseRows(SparsePattern pattern, float @Nullable [] given) {
        SparsePattern.Compressed sorted = pattern.compressed();
        rows = pattern.rows;
        columns = pattern.columns;
        columnOf = sorted.columnOf();
        rowOf = Arrays.copyOf(pattern.rowOf, columnOf.length + 1);
        int[] order = sorted.order();
        for (int e = 0; order != null && e < order.length; e++) {
            rowOf[e] = pattern.rowOf[order[e]];
        }
        rowOf[columnOf.length] = -1;
        starts = sorted.starts();
        values = given == null ? new float[columnOf.length] : sorted.sorted(given);
        if (given == null) {
            Arrays.fill(values, 1);
        }
    }

    @Override
    public void multiplyRow(Matrix x, Matrix out) {
        Matrix.require(x.rows == 1 && out.rows == 1 && x.columns == columns && out.columns == rows);
        for (int row = 0, e = 0; row < rows; row++) {
            float sum = 0;
            for (int end = starts[row + 1]; e < end; e = (e + 1) & INDEX_MASK) {
                sum += values[e] * x.data[x.offset + columnOf[e]];
            }
            out.data[out.offset + row] = sum;
        }
    }

    @Override
    public void multiply(Matrix x, @Nullable Matrix start, Matrix out) {
        Matrix.require(x.rows == columns && out.rows == rows && x.columns == out.columns);
        Matrix first = start == null ? Matrix.zeroRow(out.columns) : start;
        Matrix.require(first.columns == out.columns && (start == null || start.rows == rows));
        for (int column = 0; column < x.stride; ) {
            int left = (x.stride - column) / LANES;
            if (left >= 4) {
                fourVectors(x, first, out, column);
            } else if (left >= 2) {
                twoVectors(x, first, out, column);
            } else {
                oneVector(x, first, out, column);
            }
            column += LANES * Math.min(4, Integer.highestOneBit(left));
        }
    }

    private void fourVectors(Matrix x, Matrix start, Matrix out, int column) {
        float[] source = x.data;
        int stride = x.stride;
        int first = x.offset + column;
        int startStride = start.rowStep();
        for (int row = 0, e = 0; row < rows; row++) {
            int at = (start.offset + column + row * startStride) & INDEX_MASK;
            FloatVector sum0 = FloatVector.fromArray(FLOATS, start.data, at);
            FloatVector sum1 = FloatVector.fromArray(FLOATS, start.data, at + LANES);
            FloatVector sum2 = FloatVector.fromArray(FLOATS, start.data, at + 2 * LANES);
            FloatVector sum3 = FloatVector.fromArray(FLOATS, start.data, at + 3 * LANES);
            for (; rowOf[e] == row; e++) {
                at = (first + columnOf[e] * stride) & INDEX_MASK;
                FloatVector value = FloatVector.broadcast(FLOATS, values[e]);
                sum0 = value.fma(FloatVector.fromArray(FLOATS, source, at), sum0);
                sum1 = value.fma(FloatVector.fromArray(FLOATS, source, at + LANES), sum1);
                sum2 = value.fma(FloatVector.fromArray(FLOATS, source, at + 2 * LANES), sum2);
                sum3 = value.fma(FloatVector.fromArray(FLOATS, source, at + 3 * LANES), sum3);
            }
            at = (out.offset + column + row * stride) & INDEX_MASK;
            sum0.intoArray(out.data, at);
            sum1.intoArray(out.data, at + LANES);
            sum2.intoArray(out.data, at + 2 * LANES);
            sum3.intoArray(out.data, at + 3 * LANES);
        }
    }

    private void twoVectors(Matrix x, Matrix start, Matrix out, int column) {
        float[] source = x.data;
        int stride = x.stride;
        int first = x.offset + column;
        int startStride = start.rowStep();
        for (int row = 0, e = 0; row < rows; row++) {
            int at = (start.offset + column + row * startStride) & INDEX_MASK;
            FloatVector sum0 = FloatVector.fromArray(FLOATS, start.data, at);
            FloatVector sum1 = FloatVector.fromArray(FLOATS, start.data, at + LANES);
            for (; rowOf[e] == row; e++) {
                at = (first + columnOf[e] * stride) & INDEX_MASK;
                FloatVector value = FloatVector.broadcast(FLOATS, values[e]);
                sum0 = value.fma(FloatVector.fromArray(FLOATS, source, at), sum0);
                sum1 = value.fma(FloatVector.fromArray(FLOATS, source, at + LANES), sum1);
            }
            at = (out.offset + column + row * stride) & INDEX_MASK;
            sum0.intoArray(out.data, at);
            sum1.intoArray(out.data, at + LANES);
        }
    }

    private void oneVector(Matrix x, Matrix start, Matrix out, int column) {
        float[] source = x.data;
        int stride = x.stride;
        int first = x.offset + column;
        int startStride = start.rowStep();
        for (int row = 0, e = 0; row < rows; row++) {
            int at = (start.offset + column + row * startStride) & INDEX_MASK;
            FloatVector sum0 = FloatVector.fromArray(FLOATS, start.data, at);
            for (; rowOf[e] == row; e++) {
                at = (first + columnOf[e] * stride) & INDEX_MASK;
                FloatVector value = FloatVector.broadcast(FLOATS, values[e]);
                sum0 = value.fma(FloatVector.fromArray(FLOATS, source, at), sum0);
            }
            at = (out.offset + column + row * stride) & INDEX_MASK;
            sum0.intoArray(out.data, at);
        }
    }
}
