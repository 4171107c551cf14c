package dev.satstream.vector;

import java.util.Objects;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/** Operations that move or add up whole rows. */
public final class Rows {
    private static final VectorSpecies<Float> FLOATS = Lanes.FLOATS;
    private static final int LANES = Lanes.COUNT;

    private Rows() {}

    /** For each entry of a sparse matrix: row {@code to} of out += value times row {@code from} of x. */
    public static void addSparseProduct(int[] to, int[] from, float[] values, Matrix x, Matrix out) {
        Matrix.require(x.columns == out.columns);
        int column = 0;
        for (; column + 2 * LANES <= x.stride; column += 2 * LANES) {
            addTwoVectors(to, from, values, x, out, column);
        }
        if (column < x.stride) {
            addOneVector(to, from, values, x, out, column);
        }
    }

    private static void addTwoVectors(int[] to, int[] from, float[] values, Matrix x, Matrix out, int column) {
        for (int e = 0; e < values.length; e++) {
            int source = x.offset + Objects.checkIndex(from[e], x.rows) * x.stride + column;
            int target = out.offset + Objects.checkIndex(to[e], out.rows) * x.stride + column;
            FloatVector value = FloatVector.broadcast(FLOATS, values[e]);
            FloatVector.fromArray(FLOATS, x.data, source)
                    .fma(value, FloatVector.fromArray(FLOATS, out.data, target))
                    .intoArray(out.data, target);
            FloatVector.fromArray(FLOATS, x.data, source + LANES)
                    .fma(value, FloatVector.fromArray(FLOATS, out.data, target + LANES))
                    .intoArray(out.data, target + LANES);
        }
    }

    private static void addOneVector(int[] to, int[] from, float[] values, Matrix x, Matrix out, int column) {
        for (int e = 0; e < values.length; e++) {
            int source = x.offset + Objects.checkIndex(from[e], x.rows) * x.stride + column;
            int target = out.offset + Objects.checkIndex(to[e], out.rows) * x.stride + column;
            FloatVector value = FloatVector.broadcast(FLOATS, values[e]);
            FloatVector.fromArray(FLOATS, x.data, source)
                    .fma(value, FloatVector.fromArray(FLOATS, out.data, target))
                    .intoArray(out.data, target);
        }
    }

    /** Copies so many columns. It may overwrite what follows them in each row, so a row is filled from left to right. */
    public static void copyColumns(Matrix x, int from, int count, Matrix out, int to) {
        requireColumns(x, from, count, out, to);
        for (int column = 0; column < count; column += LANES) {
            // The last vector of a row must not spill into the next row.
            if (to + column + LANES > out.stride) {
                blendColumns(x, from + column, count - column, out, to + column);
                return;
            }
            for (int row = 0; row < x.rows; row++) {
                FloatVector.fromArray(FLOATS, x.data, x.offset + row * x.stride + from + column)
                        .intoArray(out.data, out.offset + row * out.stride + to + column);
            }
        }
    }

    /** Writes the last vector of each row, from a source vector that is shifted to line up with it. */
    private static void blendColumns(Matrix x, int from, int count, Matrix out, int to) {
        int shift = to - (out.stride - LANES);
        if (x.offset + from < shift) {
            for (int row = 0; row < x.rows; row++) {
                System.arraycopy(
                        x.data, x.offset + row * x.stride + from, out.data, out.offset + row * out.stride + to, count);
            }
            return;
        }
        for (int row = 0; row < x.rows; row++) {
            int target = out.offset + row * out.stride + to - shift;
            FloatVector.fromArray(FLOATS, x.data, x.offset + row * x.stride + from - shift)
                    .blend(
                            FloatVector.fromArray(FLOATS, out.data, target),
                            FloatVector.fromArray(FLOATS, Lanes.INDEX, 0).lt((float) shift))
                    .intoArray(out.data, target);
        }
    }

    /** Adds so many columns, and leaves all others as they are. */
    public static void addColumns(Matrix x, int from, int count, Matrix out, int to) {
        requireColumns(x, from, count, out, to);
        for (int column = 0; column < count; column += LANES) {
            float left = (float) count - column;
            for (int row = 0; row < x.rows; row++) {
                int target = out.offset + row * out.stride + to + column;
                FloatVector old = FloatVector.fromArray(FLOATS, out.data, target);
                old.blend(
                                old.add(FloatVector.fromArray(
                                        FLOATS, x.data, x.offset + row * x.stride + from + column)),
                                FloatVector.fromArray(FLOATS, Lanes.INDEX, 0).lt(left))
                        .intoArray(out.data, target);
            }
        }
    }

    private static void requireColumns(Matrix x, int from, int count, Matrix out, int to) {
        Matrix.require(x.rows == out.rows);
        Objects.checkFromIndexSize(from, count, x.columns);
        Objects.checkFromIndexSize(to, count, out.columns);
    }

    /** Adds every row of x to the one row of out. */
    public static void addUp(Matrix x, Matrix out) {
        Matrix.require(out.rows == 1 && out.columns == x.columns);
        for (int column = 0; column < x.stride; column += LANES) {
            FloatVector sum = FloatVector.fromArray(FLOATS, out.data, out.offset + column);
            for (int at = x.offset + column, end = x.offset + x.length(); at < end; at += x.stride) {
                sum = sum.add(FloatVector.fromArray(FLOATS, x.data, at));
            }
            sum.intoArray(out.data, out.offset + column);
        }
    }
}
