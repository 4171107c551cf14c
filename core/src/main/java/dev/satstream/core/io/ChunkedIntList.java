package dev.satstream.core.io;

import java.util.ArrayList;
import java.util.List;

/**
 * A growing list of ints. When the heap cannot hold it, it goes on counting without storing, so that the reader can
 * tell a file that is past the limit from one that only needs more memory.
 */
final class ChunkedIntList {
    private static final int MAX_CHUNK = 1 << 16;

    private final List<int[]> full = new ArrayList<>();
    private final long budget;
    private int[] chunk = new int[256];
    private int used;
    private int before;

    /** Stores as much as fits in the given share of the heap. */
    ChunkedIntList(double heapShare) {
        budget = (long) (Runtime.getRuntime().maxMemory() * heapShare) / Integer.BYTES;
    }

    void add(int value) {
        if (used == chunk.length) {
            before += used;
            used = 0;
            if (overflowed()) {
                full.clear();
            } else {
                full.add(chunk);
                chunk = new int[Math.min(MAX_CHUNK, 2 * chunk.length)];
            }
        }
        chunk[used++] = value;
    }

    int size() {
        return before + used;
    }

    boolean overflowed() {
        return before > budget;
    }

    int[] toArray() {
        int[] all = new int[size()];
        int at = 0;
        for (int[] part : full) {
            System.arraycopy(part, 0, all, at, part.length);
            at += part.length;
        }
        System.arraycopy(chunk, 0, all, at, used);
        return all;
    }
}
