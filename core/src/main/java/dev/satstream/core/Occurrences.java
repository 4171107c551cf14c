package dev.satstream.core;

/** For each literal, the clauses that it occurs in: positions {@code start(literal)} up to {@code end(literal)}. */
public final class Occurrences {
    private final int[] starts;
    private final int[] clauses;

    public Occurrences(Formula formula) {
        int[] counts = formula.occurrences();
        starts = new int[counts.length + 1];
        for (int slot = 0; slot < counts.length; slot++) {
            starts[slot + 1] = starts[slot] + counts[slot];
        }
        clauses = new int[formula.literals()];
        for (int c = 0; c < formula.clauses(); c++) {
            for (int p = formula.start(c); p < formula.end(c); p++) {
                int slot = Formula.slot(formula.literal(p));
                clauses[starts[slot + 1] - counts[slot]--] = c;
            }
        }
    }

    public int start(int literal) {
        return starts[Formula.slot(literal)];
    }

    /** The list of a positive literal is followed at once by that of its negation. */
    public int end(int literal) {
        return starts[Formula.slot(literal) + 1];
    }

    public int clause(int position) {
        return clauses[position];
    }
}
