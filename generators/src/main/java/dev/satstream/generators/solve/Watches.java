package dev.satstream.generators.solve;

import java.util.Arrays;

/** For each literal's slot, the clauses that watch it. All lists share one array, since most formulas are small and soon done with. */
final class Watches {
    // Room for some lemmas, beside the formula's own clauses.
    private static final int SPARE = 4;

    private final int[] starts;
    private final int[] capacities;
    private final int[] counts;
    private int[] clauses;
    private int used;

    /** @param occurrences how often each literal is in the formula */
    Watches(int[] occurrences) {
        starts = new int[occurrences.length];
        capacities = new int[occurrences.length];
        counts = new int[occurrences.length];
        for (int slot = 0; slot < starts.length; slot++) {
            starts[slot] = used;
            capacities[slot] = occurrences[slot] + SPARE;
            used += capacities[slot];
        }
        clauses = new int[used];
    }

    int count(int slot) {
        return counts[slot];
    }

    int get(int slot, int place) {
        return clauses[starts[slot] + place];
    }

    /** The last one takes its place. */
    void remove(int slot, int place) {
        clauses[starts[slot] + place] = clauses[starts[slot] + --counts[slot]];
    }

    void add(int slot, int clause) {
        if (counts[slot] == capacities[slot]) {
            moveToEnd(slot);
        }
        clauses[starts[slot] + counts[slot]++] = clause;
    }

    private void moveToEnd(int slot) {
        capacities[slot] *= 2;
        if (used + capacities[slot] > clauses.length) {
            clauses = Arrays.copyOf(clauses, used + capacities[slot] + used / 2);
        }
        System.arraycopy(clauses, starts[slot], clauses, used, counts[slot]);
        starts[slot] = used;
        used += capacities[slot];
    }
}
