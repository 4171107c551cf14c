package dev.satstream.engine.vector.kernel;

import static dev.satstream.engine.vector.kernel.Matrix.INDEX_MASK;

import java.util.Objects;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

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
        order = new int[rowOf.length];
        this.columnOf = new int[order.length];
        this.rowOf = new int[order.length + 1];
        this.rowOf[order.length] = -1;
        int[] next = new int[rows + 1];
        for (int row : rowOf) {
            next[row + 1]++;
        }
        for (int row = 0; row < rows; row++) {
            next[row + 1] += next[row];
        }

        for (int e = 0; e < order.length; e++) {
            int at = next[rowOf[e]]++;
            order[at] = e;
            this.columnOf[at] = Objects.checkIndex(columnOf[e], columns);
            this.rowOf[at] = Objects.checkIndex(rowOf[e], rows);
        }
        this.values = sorted(values);
    }

    private SparseRows(SparseRows places, float[] values) {
        rows = places.rows;
        columns = places.columns;
        order = places.order;
        columnOf = places.columnOf;
        rowOf = places.rowOf;
        this.values = sorted(values);
    }

    private float[] sorted(float[] given) {
        float[] sorted = new float[order.length];
        for (int e = 0; e < sorted.length; e++) {
            sorted[e] = given[order[e]];
        }
        return sorted;
    }

    public int rows() {
        return rows;
    }

    /** The same places with other values, in the order in which the entries were first given. */
    public SparseRows withValues(float[] others) {
        return new SparseRows(this, others);
    }

    /** out += this x. A strip that is one vector short still reads that vector, but does not write it. */
    public void addProduct(Matrix x, Matrix out) {
        Matrix.require(x.rows == columns && out.rows == rows && x.columns == out.columns);
        for (int column = 0; column < x.stride; column += 4 * LANES) {
            if (x.stride - column > 2 * LANES) {
                addFourVectors(x, out, column);
            } else {
                addTwoVectors(x, out, column);
            }
        }
    }

    private void addFourVectors(Matrix x, Matrix out, int column) {
        float[] source = x.data;
        float[] target = out.data;
        int stride = x.stride;
        int first = x.offset + column;
        boolean whole = column + 4 * LANES <= stride;
        for (int e = 0; e < values.length; ) {
            int row = rowOf[e];
            int to = (out.offset + column + row * stride) & INDEX_MASK;
            FloatVector sum0 = FloatVector.fromArray(FLOATS, target, to);
            FloatVector sum1 = FloatVector.fromArray(FLOATS, target, to + LANES);
            FloatVector sum2 = FloatVector.fromArray(FLOATS, target, to + 2 * LANES);
            FloatVector sum3 = FloatVector.fromArray(FLOATS, target, to + 3 * LANES);
            do {
                int at = (first + columnOf[e] * stride) & INDEX_MASK;
                FloatVector value = FloatVector.broadcast(FLOATS, values[e]);
                sum0 = value.fma(FloatVector.fromArray(FLOATS, source, at), sum0);
                sum1 = value.fma(FloatVector.fromArray(FLOATS, source, at + LANES), sum1);
                sum2 = value.fma(FloatVector.fromArray(FLOATS, source, at + 2 * LANES), sum2);
                sum3 = value.fma(FloatVector.fromArray(FLOATS, source, at + 3 * LANES), sum3);
            } while (rowOf[++e] == row);
            sum0.intoArray(target, to);
            sum1.intoArray(target, to + LANES);
            sum2.intoArray(target, to + 2 * LANES);
            if (whole) {
                sum3.intoArray(target, to + 3 * LANES);
            }
        }
    }

    private void addTwoVectors(Matrix x, Matrix out, int column) {
        float[] source = x.data;
        float[] target = out.data;
        int stride = x.stride;
        int first = x.offset + column;
        boolean whole = column + 2 * LANES <= stride;
        for (int e = 0; e < values.length; ) {
            int row = rowOf[e];
            int to = (out.offset + column + row * stride) & INDEX_MASK;
            FloatVector sum0 = FloatVector.fromArray(FLOATS, target, to);
            FloatVector sum1 = FloatVector.fromArray(FLOATS, target, to + LANES);
            do {
                int at = (first + columnOf[e] * stride) & INDEX_MASK;
                FloatVector value = FloatVector.broadcast(FLOATS, values[e]);
                sum0 = value.fma(FloatVector.fromArray(FLOATS, source, at), sum0);
                sum1 = value.fma(FloatVector.fromArray(FLOATS, source, at + LANES), sum1);
            } while (rowOf[++e] == row);
            sum0.intoArray(target, to);
            if (whole) {
                sum1.intoArray(target, to + LANES);
            }
        }
    }
}
