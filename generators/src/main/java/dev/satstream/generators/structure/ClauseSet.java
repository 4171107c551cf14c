package dev.satstream.generators.structure;

import dev.satstream.core.ClauseTable;
import dev.satstream.core.Rng;

/**
 * A quick filter that keeps a generator from drawing a clause twice. It may take a new clause for a used one, which only makes the
 * generator draw again. Wherever a clause would be dropped or counted, {@link ClauseTable} is the one to use.
 */
public final class ClauseSet {
    private int[] table;
    private int size;

    public ClauseSet(int expected) {
        table = new int[Integer.highestOneBit(Math.max(8, expected)) << (expected < 1 << 13 ? 3 : 2)];
    }

    /** A literal's part in its clause's hash, which is the sum of the parts. */
    public static long hash(int literal) {
        long z = literal * Rng.GOLDEN;
        return (z ^ (z >>> 29)) * 0xBF58476D1CE4E5B9L;
    }

    public static long hash(int[] literals, int from, int to) {
        long hash = 0;
        for (int p = from; p < to; p++) {
            hash += hash(literals[p]);
        }
        return hash;
    }

    /** Returns whether the clause is new. */
    public boolean add(long hash) {
        int tag = (int) (hash >>> 32);
        if (!insert(tag == 0 ? 1 : tag)) {
            return false;
        }
        if (++size > table.length / 4 * 3) {
            grow();
        }
        return true;
    }

    private boolean insert(int tag) {
        int mask = table.length - 1;
        int at = tag & mask;
        while (table[at] != 0) {
            if (table[at] == tag) {
                return false;
            }
            at = (at + 1) & mask;
        }
        table[at] = tag;
        return true;
    }

    private void grow() {
        int[] old = table;
        table = new int[2 * old.length];
        for (int tag : old) {
            if (tag != 0) {
                insert(tag);
            }
        }
    }
}
