package dev.satstream.engine.vector.kernel;

import dev.satstream.model.tape.Storage;
import java.util.Arrays;
import java.util.Objects;

/**
 * Rows of floats within an array. Each row is padded to whole vectors. The padding holds arbitrary values, which no kernel
 * lets into a real column.
 */
public final class Matrix implements Storage<Matrix> {
    /**
     * Changes no index, since no array of a matrix is longer. It tells the compiler that adding a constant cannot overflow, so
     * that the constant becomes part of the load or store.
     */
    static final int INDEX_MASK = (1 << 30) - 1;

    // 10 KiB, so that a block of three matrices fits a first-level cache of 32 KiB. Every tile divides 80 rows.
    private static final int BLOCK_FLOATS = 2560;
    private static final int LEAST_BLOCK_ROWS = 80;
    private static final float[] ZEROS = new float[1 << 13];

    final float[] data;
    final int offset;
    final int rows;
    final int columns;
    final int stride;

    private Matrix(float[] data, int offset, int rows, int columns) {
        Objects.checkFromIndexSize(offset, rows * strideOf(columns) + Lanes.COUNT, data.length);
        this.data = data;
        this.offset = offset;
        this.rows = rows;
        this.columns = columns;
        stride = strideOf(columns);
    }

    /** Aligned, and within the {@link #floatsFor} floats that begin at an index. */
    public static Matrix within(float[] data, int from, int rows, int columns) {
        Objects.checkFromIndexSize(from, floatsFor(rows, columns), Math.min(data.length, INDEX_MASK));
        return new Matrix(data, from + Alignment.gap(data, from), rows, columns);
    }

    /** In an array of their own. */
    public static Matrix zeros(int rows, int columns) {
        return within(new float[floatsFor(rows, columns)], 0, rows, columns);
    }

    /** Shared, and never written to. */
    static Matrix zeroRow(int columns) {
        return new Matrix(ZEROS, 0, 1, columns);
    }

    private static int strideOf(int columns) {
        return (columns + Lanes.COUNT - 1) & -Lanes.COUNT;
    }

    /** With two vectors to spare: one for the alignment, and one since a range of columns is read in whole vectors. */
    public static int floatsFor(int rows, int columns) {
        long floats = (long) rows * strideOf(columns) + 2L * Lanes.COUNT;
        if (floats > INDEX_MASK) {
            throw new OutOfMemoryError(
                    "a matrix of " + rows + " by " + columns + " is too large for the vector engine");
        }
        return (int) floats;
    }

    /** The garbage collector may move the array at any time. */
    @Override
    public boolean isAligned() {
        return Alignment.gap(data, offset) == 0;
    }

    @Override
    public int rows() {
        return rows;
    }

    @Override
    public int columns() {
        return columns;
    }

    @Override
    public int blockRows() {
        return Math.max(LEAST_BLOCK_ROWS, BLOCK_FLOATS / stride);
    }

    /** From one row to the next, where a single row stands for all. */
    int rowStep() {
        return rows == 1 ? 0 : stride;
    }

    /** The floats of all rows, padding included. */
    int length() {
        return (rows * stride) & INDEX_MASK;
    }

    /** The offset, in the form that lets an unrolled loop share one index. */
    int start() {
        return offset & INDEX_MASK;
    }

    /** The index of the same column in the next row. */
    int below(int index) {
        return (index + stride) & INDEX_MASK;
    }

    /** The same memory in another shape of the same size. */
    public Matrix reshaped(int newRows, int newColumns) {
        return newRows == rows && newColumns == columns ? this : new Matrix(data, offset, newRows, newColumns);
    }

    @Override
    public Matrix rowRange(int first, int count) {
        Objects.checkFromIndexSize(first, count, rows);
        return new Matrix(data, offset + first * stride, count, columns);
    }

    Matrix fill(float value) {
        Arrays.fill(data, offset, offset + length(), value);
        return this;
    }

    /** Takes unpadded rows from an array. */
    public Matrix load(float[] values, int from) {
        if (stride == columns) {
            System.arraycopy(values, from, data, offset, length());
            return this;
        }
        fill(0);
        // Column by column, since padded matrices are mostly narrow and a short inner loop is slow.
        for (int column = 0; column < columns; column++) {
            for (int row = 0; row < rows; row++) {
                data[offset + row * stride + column] = values[from + row * columns + column];
            }
        }
        return this;
    }

    /** Writes unpadded rows to an array. */
    public void store(float[] values, int from) {
        if (stride == columns) {
            System.arraycopy(data, offset, values, from, length());
            return;
        }
        for (int column = 0; column < columns; column++) {
            for (int row = 0; row < rows; row++) {
                values[from + row * columns + column] = data[offset + row * stride + column];
            }
        }
    }

    /** Adds the transpose of another matrix. It goes in strips of rows, so that both sides stay in the cache, and the inner loop is long even for one column. */
    Matrix addTransposed(Matrix other) {
        require(rows == other.columns && columns == other.rows);
        for (int strip = 0; strip < rows; strip += 64) {
            int end = Math.min(rows, strip + 64);
            for (int column = 0; column < columns; column++) {
                int from = other.offset + column * other.stride;
                for (int row = strip, to = offset + strip * stride + column; row < end; row++, to += stride) {
                    data[to] += other.data[from + row];
                }
            }
        }
        return this;
    }

    void requireShapeOf(Matrix other) {
        require(rows == other.rows && columns == other.columns);
    }

    /** Vector loads and stores are unchecked, so every kernel checks its shapes first. */
    static void require(boolean shapesFit) {
        if (!shapesFit) {
            throw new IllegalArgumentException("the shapes of the matrices do not fit");
        }
    }
}
