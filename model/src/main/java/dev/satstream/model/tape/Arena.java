package dev.satstream.model.tape;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;

/**
 * The memory of one pass at a time. A matrix that is released is the first to be used again, so that the working set stays in
 * the cache and nothing is allocated in a steady run.
 */
public abstract class Arena<M extends Storage<M>> {
    private record FreeList<M>(long floats, ArrayDeque<M> matrices) {}

    // A pass has few sizes, so they are searched in turn.
    private final List<FreeList<M>> free = new ArrayList<>();

    /** The floats that a matrix of this shape takes up. */
    protected abstract long sizeOf(int rows, int columns);

    /** A matrix in memory that this pass has not used yet. */
    protected abstract M cut(int rows, int columns);

    /** The same memory in another shape of the same size. */
    protected abstract M reshape(M matrix, int rows, int columns);

    /** Zeros for a weight, which last as long as the engine keeps its weights. They are never released. */
    public abstract M lasting(int rows, int columns);

    /** A matrix with arbitrary contents. */
    public final M take(int rows, int columns) {
        M released = freeList(sizeOf(rows, columns)).pollLast();
        return released == null ? cut(rows, columns) : reshape(released, rows, columns);
    }

    public final void release(M matrix) {
        freeList(sizeOf(matrix.rows(), matrix.columns())).addLast(matrix);
    }

    private ArrayDeque<M> freeList(long floats) {
        for (int i = free.size() - 1; i >= 0; i--) {
            FreeList<M> list = free.get(i);
            if (list.floats == floats) {
                return list.matrices;
            }
        }
        free.add(new FreeList<>(floats, new ArrayDeque<>()));
        return free.get(free.size() - 1).matrices;
    }

    /** Takes every matrix back. */
    public void reset() {
        free.clear();
    }
}
