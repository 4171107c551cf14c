package dev.satstream.model.tensor;

import java.util.Arrays;

/** A matrix product in plain Java. It adds whole rows, which the JIT compiler vectorizes without changing the order of any sum. */
final class PlainProduct {
    private PlainProduct() {}

    /** As {@link Engine#multiply}. */
    static float[] multiply(float[] a, float[] b, int depth) {
        int rows = a.length / depth;
        int columns = b.length / depth;
        // The compiler vectorizes a loop only if all its arrays have the same index.
        float[][] rowsOfB = new float[depth][];
        Arrays.setAll(rowsOfB, k -> Arrays.copyOfRange(b, k * columns, (k + 1) * columns));
        float[] product = new float[rows * columns];
        for (int row = 0; row < rows; row++) {
            float[] sum = new float[columns];
            int k = 0;
            for (; k + 4 <= depth; k += 4) {
                addFourScaled(sum, a, row * depth + k, rowsOfB, k);
            }
            for (; k < depth; k++) {
                addScaled(sum, a[row * depth + k], rowsOfB[k]);
            }
            System.arraycopy(sum, 0, product, row * columns, columns);
        }
        return product;
    }

    /** Rows are short, so a loop over one of them would spend most of its time on starting and ending. */
    private static void addFourScaled(float[] sum, float[] factors, int firstFactor, float[][] rows, int firstRow) {
        float f0 = factors[firstFactor];
        float f1 = factors[firstFactor + 1];
        float f2 = factors[firstFactor + 2];
        float f3 = factors[firstFactor + 3];
        float[] r0 = rows[firstRow];
        float[] r1 = rows[firstRow + 1];
        float[] r2 = rows[firstRow + 2];
        float[] r3 = rows[firstRow + 3];
        for (int j = 0; j < sum.length; j++) {
            sum[j] = sum[j] + f0 * r0[j] + f1 * r1[j] + f2 * r2[j] + f3 * r3[j];
        }
    }

    private static void addScaled(float[] sum, float factor, float[] row) {
        for (int j = 0; j < sum.length; j++) {
            sum[j] += factor * row[j];
        }
    }
}
