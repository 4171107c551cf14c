package dev.satstream.engine.cuda;

import dev.satstream.core.ServiceException;
import dev.satstream.core.Setting;
import dev.satstream.engine.cuda.driver.Context;
import dev.satstream.model.tape.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;

/** A stream's matrices, cut from a few large allocations that outlive a pass, since allocating makes the whole GPU wait. */
final class DeviceArena extends Arena<DeviceMatrix> {
    private static final long LEAST_CHUNK_BYTES = 32 << 20;
    // In floats: a line of the cache.
    private static final int ALIGNMENT = 32;

    private record Chunk(long address, long bytes) {}

    private final Context context;
    private final ElementQueue queue;
    private final List<Chunk> chunks = new ArrayList<>();
    private int chunk;
    private long used;

    DeviceArena(Context context, ElementQueue queue) {
        this.context = context;
        this.queue = queue;
    }

    @Override
    protected long sizeOf(int rows, int columns) {
        return ((long) rows * columns / ALIGNMENT + 1) * ALIGNMENT;
    }

    @Override
    protected DeviceMatrix cut(int rows, int columns) {
        // Kernels count elements in an int, with room for a last block of threads.
        if (sizeOf(rows, columns) > 1 << 30) {
            throw new ServiceException(
                    "a matrix of " + rows + " by " + columns
                            + " is too large for the cuda engine; take smaller formulas or a narrower network",
                    Setting.WIDTH);
        }
        long bytes = Float.BYTES * sizeOf(rows, columns);
        while (chunk < chunks.size() && used + bytes > chunks.get(chunk).bytes) {
            chunk++;
            used = 0;
        }
        if (chunk == chunks.size()) {
            grow(bytes);
        }
        used += bytes;
        return DeviceMatrix.dense(chunks.get(chunk).address + used - bytes, rows, columns);
    }

    /** By a quarter, so that a run soon stops growing, or by just what is needed if the GPU is nearly full. */
    private void grow(long needed) {
        long held = chunks.stream().mapToLong(Chunk::bytes).sum();
        for (long bytes : new long[] {Math.max(needed, Math.max(LEAST_CHUNK_BYTES, held / 4)), needed}) {
            OptionalLong address = context.allocate(bytes);
            if (address.isPresent()) {
                chunks.add(new Chunk(address.getAsLong(), bytes));
                return;
            }
        }
        queue.abandon();
        chunks.forEach(own -> context.free(own.address));
        chunks.clear();
        throw new ServiceException(
                context.gpu + " is out of memory: a pass needs more than " + ((held + needed) >> 20) + " MiB of its "
                        + (context.gpu.memoryBytes() >> 20)
                        + "; nvidia-smi shows who else is using it, so wait for them or take another device",
                Setting.DEVICE);
    }

    @Override
    protected DeviceMatrix reshape(DeviceMatrix matrix, int rows, int columns) {
        return DeviceMatrix.dense(matrix.address(), rows, columns);
    }

    /** Each pass uploads the weights anew, so this lasts for one. */
    @Override
    public DeviceMatrix lasting(int rows, int columns) {
        DeviceMatrix zeros = take(rows, columns);
        queue.affine(DeviceMatrix.ABSENT, 0, 0, zeros);
        return zeros;
    }

    @Override
    public void reset() {
        super.reset();
        chunk = 0;
        used = 0;
    }
}
