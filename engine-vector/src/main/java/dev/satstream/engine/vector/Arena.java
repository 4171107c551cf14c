package dev.satstream.engine.vector;

import dev.satstream.engine.vector.kernel.Matrix;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;

/**
 * The memory of one thread's passes. Matrices are cut from a few large arrays that outlive a pass, and one that is released is
 * the first to be used again, so that the working set stays in the cache and the garbage collector has nothing to do.
 */
final class Arena {
    private static final int CHUNK = 1 << 20;
    // 128 MiB, so that one large formula does not hold its memory for good.
    private static final int KEPT_CHUNKS = 32;

    private final List<float[]> chunks = new ArrayList<>();
    // The released matrices of each size. A pass has few sizes, so they are searched in turn.
    private final List<FreeList> free = new ArrayList<>();
    private int chunk;
    private int used;

    private record FreeList(int floats, ArrayDeque<Matrix> matrices) {}

    /** A matrix with arbitrary contents. */
    Matrix take(int rows, int columns) {
        int floats = Matrix.floatsFor(rows, columns);
        Matrix released = freeList(floats).pollLast();
        if (released != null) {
            return released.reshaped(rows, columns);
        }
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

    void release(Matrix matrix) {
        freeList(Matrix.floatsFor(matrix.rows(), matrix.columns())).addLast(matrix);
    }

    private ArrayDeque<Matrix> freeList(int floats) {
        for (int i = free.size() - 1; i >= 0; i--) {
            FreeList list = free.get(i);
            if (list.floats == floats) {
                return list.matrices;
            }
        }
        free.add(new FreeList(floats, new ArrayDeque<>()));
        return free.get(free.size() - 1).matrices;
    }

    /** Takes every matrix back. */
    void reset() {
        free.clear();
        chunk = 0;
        used = 0;
        chunks.subList(Math.min(chunks.size(), KEPT_CHUNKS), chunks.size()).clear();
    }
}
