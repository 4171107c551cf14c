package dev.satstream.engine.vector.kernel;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The dense products of a linear layer and of its gradients. Each is C = start + A B, with its own way through A. */
final class Product {
    // So many rows of A are multiplied with one strip of B while both stay in the cache.
    private static final int ROW_BLOCK = 80;
    private static final int DEPTH_BLOCK = 160;

    final float[] a;
    final int aRowStep;
    final int aDepthStep;
    final Matrix c;
    int aOffset;
    int depth;
    Matrix b;
    int bColumn;
    Matrix start;

    private Product(Matrix a, boolean transposed, Matrix b, Matrix c, @Nullable Matrix first) {
        depth = transposed ? a.rows : a.columns;
        Matrix.require(b.rows == depth && c.rows == (transposed ? a.columns : a.rows));
        this.a = a.data;
        aOffset = a.offset;
        aRowStep = transposed ? 1 : a.stride;
        aDepthStep = transposed ? a.stride : 1;
        this.b = b;
        this.c = c;
        start = first == null ? Matrix.zeroRow(c.columns) : first;
        Matrix.require(start.columns == c.columns && (start.rows == 1 || start.rows == c.rows));
    }

    /**
     * C = start + A B', where B' is as many of B's columns as C has.
     *
     * @param start C itself, one row for all rows, or null for zeros
     */
    static void multiply(Matrix a, Matrix b, int firstColumn, @Nullable Matrix start, Matrix c) {
        Objects.checkFromIndexSize(firstColumn, c.columns, b.columns);
        Product product = new Product(a, false, b, c, start);
        product.bColumn = firstColumn;
        product.run();
    }

    /** C += Aᵀ B. */
    static void addTransposed(Matrix a, Matrix b, Matrix c) {
        Matrix.require(b.columns == c.columns);
        new Product(a, true, b, c, c).run();
    }

    private void run() {
        Matrix whole = b;
        int total = depth;
        for (int k = 0; k < total; k += DEPTH_BLOCK) {
            depth = Math.min(DEPTH_BLOCK, total - k);
            b = depth == total ? whole : whole.rowRange(k, depth);
            for (int row = 0; row < c.rows; row += ROW_BLOCK) {
                multiplyRows(row, Math.min(c.rows, row + ROW_BLOCK));
            }
            aOffset += depth * aDepthStep;
            start = c;
        }
    }

    private void multiplyRows(int first, int end) {
        for (int column = 0; column < c.stride; ) {
            int left = (c.stride - column) / Lanes.COUNT;
            if (left == 1) {
                Tiles.tile8x1(this, column, first, end);
                column += Lanes.COUNT;
            } else if (left == 4) {
                Tiles.tile2x4(this, column, first, end);
                column += 4 * Lanes.COUNT;
            } else if (left == 2) {
                Tiles.tile5x2(this, column, first, end);
                column += 2 * Lanes.COUNT;
            } else {
                Tiles.tile4x3(this, column, first, end);
                column += 3 * Lanes.COUNT;
            }
        }
    }
}
