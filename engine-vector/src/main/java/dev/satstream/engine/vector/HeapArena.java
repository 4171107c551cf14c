package dev.satstream.engine.vector;

import dev.satstream.engine.vector.kernel.Matrix;
import dev.satstream.model.tape.Arena;
import java.util.ArrayList;
import java.util.List;

/** One thread's matrices, cut from a few large arrays that outlive a pass, so that the garbage collector has nothing to do. */
final class HeapArena extends Arena<Matrix> {
    private static final int CHUNK = 1 << 20;
    // 128 MiB, so that one large formula does not hold its memory for good.
    private static final int KEPT_CHUNKS = 32;

    private final List<float[]> chunks = new ArrayList<>();
    private int chunk;
    private int used;

    @Override
    protected long sizeOf(int rows, int columns) {
        return Matrix.floatsFor(rows, columns);
    }

    @Override
    protected Matrix cut(int rows, int columns) {
        int floats = Matrix.floatsFor(rows, columns);
        if (floats > CHUNK / 2) {
            return Matrix.zeros(rows, columns);
        }
        if (used + floats > CHUNK) {
            chunk++;
            used = 0;
        }
        if (chunk == chunks.size()) {
            chunks.add(new float[CHUNK]);
        }
        used += floats;
        return Matrix.within(chunks.get(chunk), used - floats, rows, columns);
    }

    @Override
    protected Matrix reshape(Matrix matrix, int rows, int columns) {
        return matrix.reshaped(rows, columns);
    }

    @Override
    public Matrix lasting(int rows, int columns) {
        return Matrix.zeros(rows, columns);
    }

    @Override
    public void reset() {
        super.reset();
        chunk = 0;
        used = 0;
        chunks.subList(Math.min(chunks.size(), KEPT_CHUNKS), chunks.size()).clear();
    }
}
