package dev.satstream.model.tensor;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Where the entries of a sparse matrix are. It belongs to no {@link Scope}, so it can be made and sorted ahead of a pass. */
public final class SparsePattern {
    /**
     * The entries sorted by row (CSR).
     *
     * @param starts the first entry of each row, and then their number
     * @param order each entry's place among those given; null if they were given in this order
     * @param onePerRow whether the starts only count up, so that a device needs no copy of them
     * @param columnsCountUp whether entry e is in column e, with the same gain
     */
    @SuppressWarnings("ArrayRecordComponent") // A hot path, and never compared.
    public record Compressed(
            int[] starts, int[] columnOf, int @Nullable [] order, boolean onePerRow, boolean columnsCountUp) {
        /** Values for the entries as they were given, in the sorted order. */
        public float[] sorted(float[] values) {
            if (order == null) {
                return values;
            }
            float[] sorted = new float[order.length];
            for (int e = 0; e < sorted.length; e++) {
                sorted[e] = values[order[e]];
            }
            return sorted;
        }
    }

    public final int[] rowOf;
    public final int[] columnOf;
    public final int rows;
    public final int columns;
    private @Nullable SparsePattern transposed;
    private @Nullable Compressed compressed;

    /** Takes over the arrays, which have one element for each entry, in any order. */
    public SparsePattern(int[] rowOf, int[] columnOf, int rows, int columns) {
        this.rowOf = rowOf;
        this.columnOf = columnOf;
        this.rows = rows;
        this.columns = columns;
    }

    /** The matrix that gives the chosen rows of another, in that order. */
    public static SparsePattern picking(int[] chosen, int from) {
        return new SparsePattern(countingTo(chosen.length), chosen, chosen.length, from);
    }

    /** 0, 1, 2 and so on. */
    public static int[] countingTo(int end) {
        int[] numbers = new int[end];
        for (int i = 0; i < end; i++) {
            numbers[i] = i;
        }
        return numbers;
    }

    public int entries() {
        return rowOf.length;
    }

    public SparsePattern transposed() {
        if (transposed == null) {
            transposed = new SparsePattern(columnOf, rowOf, columns, rows);
            transposed.transposed = this;
        }
        return transposed;
    }

    /** Sorting costs as much as several products, so it is done once, and only if it is asked for. */
    public Compressed compressed() {
        if (compressed == null) {
            compressed = compress();
        }
        return compressed;
    }

    /** A counting sort, which keeps the order within a row. Kernels do not check indices, so this does. */
    private Compressed compress() {
        int[] starts = new int[rows + 1];
        boolean isSorted = true;
        for (int e = 0; e < rowOf.length; e++) {
            starts[Objects.checkIndex(rowOf[e], rows) + 1]++;
            Objects.checkIndex(columnOf[e], columns);
            isSorted &= e == 0 || rowOf[e - 1] <= rowOf[e];
        }
        for (int row = 0; row < rows; row++) {
            starts[row + 1] += starts[row];
        }
        if (isSorted) {
            return new Compressed(starts, columnOf, null, countsUp(starts), countsUp(columnOf));
        }
        int[] next = starts.clone();
        int[] order = new int[rowOf.length];
        int[] sortedColumns = new int[rowOf.length];
        for (int e = 0; e < order.length; e++) {
            int place = next[rowOf[e]]++;
            order[place] = e;
            sortedColumns[place] = columnOf[e];
        }
        return new Compressed(starts, sortedColumns, order, countsUp(starts), countsUp(sortedColumns));
    }

    private static boolean countsUp(int[] numbers) {
        int i = 0;
        while (i < numbers.length && numbers[i] == i) {
            i++;
        }
        return i == numbers.length;
    }
}
