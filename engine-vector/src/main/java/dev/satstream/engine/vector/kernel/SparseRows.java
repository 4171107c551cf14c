package dev.satstream.engine.vector.kernel;

import static dev.satstream.engine.vector.kernel.Matrix.INDEX_MASK;

import java.util.Objects;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;
import org.jspecify.annotations.Nullable;

/** A sparse matrix with its entries sorted by row, so that a product adds up each row in registers. */
public final class SparseRows {
    private static final VectorSpecies<Float> FLOATS = Lanes.FLOATS;
    private static final int LANES = Lanes.COUNT;

    private final int rows;
    private final int columns;
    // By sorted entry: its place among those given, its column and its row. A row of -1 follows the last entry.
    private final int[] order;
    private final int[] columnOf;
    private final int[] rowOf;
    private final float[] values;

    /** The arrays have one element for each entry, in any order. */
    public SparseRows(int[] rowOf, int[] columnOf, float[] values, int rows, int columns) {
        this.rows = rows;
        this.columns = columns;
        order = orderByRow(rowOf, rows);
        this.columnOf = new int[order.length];
        this.rowOf = new int[order.length + 1];
        this.values = new float[order.length];
        for (int e = 0; e < order.length; e++) {
            this.columnOf[e] = Objects.checkIndex(columnOf[order[e]], columns);
            this.rowOf[e] = rowOf[order[e]];
            this.values[e] = values[order[e]];
        }
        this.rowOf[order.length] = -1;
    }

    private SparseRows(SparseRows places, float[] given) {
        rows = places.rows;
        columns = places.columns;
        order = places.order;
        columnOf = places.columnOf;
        rowOf = places.rowOf;
        values = new float[order.length];
        for (int e = 0; e < values.length; e++) {
            values[e] = given[order[e]];
        }
    }

    /** A counting sort. Its array also refuses a row that is out of range. */
    private static int[] orderByRow(int[] rowOf, int rows) {
        int[] end = new int[rows];
        for (int row : rowOf) {
            end[row]++;
        }
        for (int row = 0, total = 0; row < rows; row++) {
            total += end[row];
            end[row] = total;
        }
        int[] order = new int[rowOf.length];
        for (int e = order.length - 1; e >= 0; e--) {
            order[--end[rowOf[e]]] = e;
        }
        return order;
    }

    public int rows() {
        return rows;
    }

    /** The same places with other values, in the order in which the entries were first given. */
    public SparseRows withValues(float[] others) {
        return new SparseRows(this, others);
    }

    /**
     * out = start + this x.
     *
     * @param start out itself, another matrix of its shape, or null for zeros
     */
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
