package dev.satstream.engine.cuda;

import dev.satstream.engine.cuda.driver.CudaStream;
import dev.satstream.model.tape.Storage;
import java.nio.ByteBuffer;
import java.util.Objects;

/**
 * Floats on the GPU. A matrix of the tape lies row by row with no padding; other strides give the views that kernels take. As a
 * kernel's argument it is a {@code View}.
 */
record DeviceMatrix(long address, int rows, int columns, int rowStride, int columnStride)
        implements Storage<DeviceMatrix>, CudaStream.Struct {
    /** For an operand that is left out. */
    static final DeviceMatrix ABSENT = new DeviceMatrix(0, 0, 0, 0, 0);

    static DeviceMatrix dense(long address, int rows, int columns) {
        return new DeviceMatrix(address, rows, columns, columns, 1);
    }

    int size() {
        return rows * columns;
    }

    @Override
    public DeviceMatrix rowRange(int first, int count) {
        Objects.checkFromIndexSize(first, count, rows);
        return new DeviceMatrix(address + 4L * first * rowStride, count, columns, rowStride, columnStride);
    }

    DeviceMatrix columnRange(int first, int count) {
        return transposed().rowRange(first, count).transposed();
    }

    /** A launch does better the more rows it has. */
    @Override
    public int blockRows() {
        return rows;
    }

    DeviceMatrix transposed() {
        return new DeviceMatrix(address, columns, rows, columnStride, rowStride);
    }

    /** A dense matrix of any shape within this dense one, from an element on. */
    DeviceMatrix part(int first, int partRows, int partColumns) {
        Objects.checkFromIndexSize(first, partRows * partColumns, size());
        return dense(address + 4L * first, partRows, partColumns);
    }

    /** In the shape of the other, where a single row or column stands for all. */
    DeviceMatrix spreadLike(DeviceMatrix other) {
        require((rows == 1 || rows == other.rows) && (columns == 1 || columns == other.columns));
        return new DeviceMatrix(
                address, other.rows, other.columns, rows == 1 ? 0 : rowStride, columns == 1 ? 0 : columnStride);
    }

    /** Whether both have each element i, counted row by row, at the same address. */
    boolean isAlignedWith(DeviceMatrix other) {
        return address == other.address && ((isDense() && other.isDense()) || equals(other));
    }

    private boolean isDense() {
        return (rows == 1 || rowStride == columns) && (columns == 1 || columnStride == 1);
    }

    /** False only if they have no element in common. */
    boolean overlaps(DeviceMatrix other) {
        if (address >= other.end() || other.address >= end()) {
            return false;
        }
        if (columnStride != 1 || other.columnStride != 1 || rowStride != other.rowStride || rowStride == 0) {
            return true;
        }
        // They may be ranges of columns that lie side by side.
        int distance = Math.floorMod((other.address - address) / 4, rowStride);
        return distance < columns || distance + other.columns > rowStride;
    }

    private long end() {
        return size() == 0 ? address : address + 4 * ((rows - 1L) * rowStride + (columns - 1L) * columnStride + 1);
    }

    boolean hasShapeOf(DeviceMatrix other) {
        return rows == other.rows && columns == other.columns;
    }

    /** Kernels check no index, so their callers check the shapes. */
    static void require(boolean shapesFit) {
        if (!shapesFit) {
            throw new IllegalArgumentException("the shapes of the matrices do not fit");
        }
    }

    @Override
    public void writeTo(ByteBuffer out) {
        out.putLong(address).putInt(rowStride).putInt(columnStride);
    }
}
