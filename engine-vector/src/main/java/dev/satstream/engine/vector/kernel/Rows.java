package dev.satstream.engine.vector.kernel;

import static dev.satstream.engine.vector.kernel.Matrix.INDEX_MASK;

import java.util.Objects;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorSpecies;

/** Operations that move or add up whole rows. */
final class Rows {
    private static final VectorSpecies<Float> FLOATS = Lanes.FLOATS;
    private static final int LANES = Lanes.COUNT;

    private Rows() {}

    /** Copies so many columns. It may overwrite what follows them in each row, so a row is filled from left to right. */
    static void copyColumns(Matrix x, int from, int count, Matrix out, int to) {
        requireColumns(x, from, count, out, to);
        for (int column = 0; column < count; column += LANES) {
            // The last vector of a row must not spill into the next row.
            if (to + column + LANES > out.stride) {
                blendColumns(x, from + column, count - column, out, to + column);
                return;
            }
            int source = (x.offset + from + column) & INDEX_MASK;
            int target = (out.offset + to + column) & INDEX_MASK;
            for (int row = 0; row < x.rows; row++, source = x.below(source), target = out.below(target)) {
                FloatVector.fromArray(FLOATS, x.data, source).intoArray(out.data, target);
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
    static void addColumns(Matrix x, int from, int count, Matrix out, int to) {
        requireColumns(x, from, count, out, to);
        for (int column = 0; column < count; column += LANES) {
            VectorMask<Float> wanted =
                    FloatVector.fromArray(FLOATS, Lanes.INDEX, 0).lt((float) count - column);
            int source = (x.offset + from + column) & INDEX_MASK;
            int target = (out.offset + to + column) & INDEX_MASK;
            for (int row = 0; row < x.rows; row++, source = x.below(source), target = out.below(target)) {
                FloatVector old = FloatVector.fromArray(FLOATS, out.data, target);
                old.blend(old.add(FloatVector.fromArray(FLOATS, x.data, source)), wanted)
                        .intoArray(out.data, target);
            }
        }
    }

    private static void requireColumns(Matrix x, int from, int count, Matrix out, int to) {
        Matrix.require(x.rows == out.rows);
        Objects.checkFromIndexSize(from, count, x.columns);
        Objects.checkFromIndexSize(to, count, out.columns);
    }

    /** Adds every row of x to the one row of out. Two sums take turns, so that an addition need not wait for the last. */
    static void addUp(Matrix x, Matrix out) {
        Matrix.require(out.rows == 1 && out.columns == x.columns);
        for (int column = 0; column < x.stride; column += LANES) {
            FloatVector even = FloatVector.fromArray(FLOATS, out.data, out.offset + column);
            FloatVector odd = FloatVector.zero(FLOATS);
            int at = x.start() + column;
            int left = x.rows;
            for (; left > 1; left -= 2, at = x.below(x.below(at))) {
                even = even.add(FloatVector.fromArray(FLOATS, x.data, at));
                odd = odd.add(FloatVector.fromArray(FLOATS, x.data, x.below(at)));
            }
            for (; left > 0; left--) {
                even = even.add(FloatVector.fromArray(FLOATS, x.data, at));
            }
            even.add(odd).intoArray(out.data, out.offset + column);
        }
    }

    /** Adds one row to every row of out. */
    static void addToEach(Matrix row, Matrix out) {
        Matrix.require(row.rows == 1 && row.columns == out.columns);
        for (int column = 0; column < out.stride; column += LANES) {
            FloatVector more = FloatVector.fromArray(FLOATS, row.data, row.offset + column);
            for (int left = out.rows, at = out.start() + column; left > 0; left--, at = out.below(at)) {
                FloatVector.fromArray(FLOATS, out.data, at).add(more).intoArray(out.data, at);
            }
        }
    }
}
