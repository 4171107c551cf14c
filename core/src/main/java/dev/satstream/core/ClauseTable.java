package dev.satstream.core;

import java.util.Arrays;

/**
 * Distinct clauses, numbered in the order in which they were added. The order of a clause's literals does not count. A hash only
 * finds the candidates, and their literals decide. Not thread-safe while clauses are added.
 */
public final class ClauseTable {
    public static final int ABSENT = -1;

    // The clauses' literals as they were given, and where each clause begins.
    private int[] literals;
    private int[] starts;
    private long[] hashes;
    // Open addressing. A slot holds a clause's number plus 1, or 0.
    private int[] slots;
    private int size;

    public ClauseTable(int expectedClauses) {
        int clauses = Math.max(4, expectedClauses);
        literals = new int[3 * clauses];
        starts = new int[clauses + 1];
        hashes = new long[clauses];
        slots = new int[4 * Integer.highestOneBit(clauses)];
    }

    /** The distinct clauses of a formula. */
    public static ClauseTable of(Formula formula) {
        ClauseTable table = new ClauseTable(formula.clauses());
        int[] literals = new int[formula.literals()];
        Arrays.setAll(literals, formula::literal);
        for (int c = 0; c < formula.clauses(); c++) {
            table.add(literals, formula.start(c), formula.end(c));
        }
        return table;
    }

    /** The formula with the first of each set of equal clauses. Generators write a clause once, so a network must see real formulas that way too. */
    public static Formula withoutRepeats(Formula formula) {
        ClauseTable table = of(formula);
        return table.size == formula.clauses() ? formula : table.formula(formula.variables());
    }

    /** Of all the clauses, in any order. */
    long hash() {
        return Arrays.stream(hashes, 0, size).sum();
    }

    /** For sampling and statistics, where a rare collision does no harm. It ignores the order of the literals. */
    public static long hash(int[] clause, int from, int to) {
        long sum = Rng.GOLDEN;
        for (int p = from; p < to; p++) {
            sum += Rng.mix(clause[p]);
        }
        return Rng.mix(sum);
    }

    public int size() {
        return size;
    }

    /** The number of the clause that lies in this range, or {@link #ABSENT}. */
    public int find(int[] clause, int from, int to) {
        return slots[slotOf(hash(clause, from, to), clause, from, to)] - 1;
    }

    /** Returns whether the clause is new. */
    public boolean add(int[] clause, int from, int to) {
        long hash = hash(clause, from, to);
        int slot = slotOf(hash, clause, from, to);
        if (slots[slot] != 0) {
            return false;
        }
        int end = starts[size] + to - from;
        if (end > literals.length) {
            literals = Arrays.copyOf(literals, Math.max(end, 2 * literals.length));
        }
        if (size == hashes.length) {
            hashes = Arrays.copyOf(hashes, 2 * size);
            starts = Arrays.copyOf(starts, 2 * size + 1);
        }
        System.arraycopy(clause, from, literals, starts[size], to - from);
        hashes[size] = hash;
        starts[++size] = end;
        slots[slot] = size;
        if (2 * size > slots.length) {
            grow();
        }
        return true;
    }

    /** The clause's own slot, or the empty one where it belongs. */
    private int slotOf(long hash, int[] clause, int from, int to) {
        int slot = (int) hash & (slots.length - 1);
        while (slots[slot] != 0 && !(hashes[slots[slot] - 1] == hash && isSame(slots[slot] - 1, clause, from, to))) {
            slot = (slot + 1) & (slots.length - 1);
        }
        return slot;
    }

    private boolean isSame(int number, int[] clause, int from, int to) {
        return Arrays.equals(literals, starts[number], starts[number + 1], clause, from, to)
                || Arrays.equals(sorted(literals, starts[number], starts[number + 1]), sorted(clause, from, to));
    }

    private static int[] sorted(int[] values, int from, int to) {
        int[] sorted = Arrays.copyOfRange(values, from, to);
        Arrays.sort(sorted);
        return sorted;
    }

    private void grow() {
        slots = new int[2 * slots.length];
        for (int number = 0; number < size; number++) {
            slots[slotOf(hashes[number], literals, starts[number], starts[number + 1])] = number + 1;
        }
    }

    /** The clauses, each as it was first given. */
    public Formula formula(int variables) {
        return Formula.wrap(variables, Arrays.copyOf(literals, starts[size]), Arrays.copyOf(starts, size + 1));
    }
}
