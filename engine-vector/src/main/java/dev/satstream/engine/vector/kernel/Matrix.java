package dev.satstream.engine.vector.kernel;

import java.util.Arrays;
import java.util.Objects;

/**
 * Rows of floats within an array. Each row is padded to whole vectors. The padding holds arbitrary values, which no kernel
 * lets into a real column.
 */
public final class Matrix {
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

    /** False once the garbage collector has moved the array to where its vectors are slower to load. */
    public boolean isAligned() {
        return Alignment.gap(data, offset) == 0;
    }

    public int rows() {
        return rows;
    }

    public int columns() {
        return columns;
    }

    /** How many rows to take through several kernels at a time. */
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

    /** A view of some rows. */
    public Matrix rowRange(int first, int count) {
        Objects.checkFromIndexSize(first, count, rows);
        return new Matrix(data, offset + first * stride, count, columns);
    }

    public Matrix clear() {
        Arrays.fill(data, offset, offset + length(), 0);
        return this;
    }

    /** Takes unpadded rows from an array. */
    public Matrix load(float[] values, int from) {
        if (stride == columns) {
            System.arraycopy(values, from, data, offset, length());
            return this;
        }
        clear();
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

    /** Adds the transpose of another matrix. It goes in strips, so that both sides stay in the cache. */
    public Matrix addTransposed(Matrix other) {
        require(rows == other.columns && columns == other.rows);
        for (int strip = 0; strip < columns; strip += 16) {
            int end = Math.min(columns, strip + 16);
            for (int row = 0; row < rows; row++) {
                for (int column = strip; column < end; column++) {
                    data[offset + row * stride + column] += other.data[other.offset + column * other.stride + row];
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
