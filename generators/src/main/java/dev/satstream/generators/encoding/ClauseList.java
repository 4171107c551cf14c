package dev.satstream.generators.encoding;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.generators.structure.ClauseSet;
import java.util.Arrays;

/** Clauses that are being written, in two flat arrays. Not thread-safe. */
final class ClauseList {
    private int[] literals;
    private int[] starts;
    private int size;
    private int clauses;

    ClauseList() {
        literals = new int[16];
        starts = new int[8];
    }

    /** A copy with room for more. */
    ClauseList(ClauseList first) {
        size = first.size;
        clauses = first.clauses;
        literals = Arrays.copyOf(first.literals, 2 * size + 16);
        starts = Arrays.copyOf(first.starts, 2 * clauses + 8);
    }

    void add(int literal) {
        if (size == literals.length) {
            literals = Arrays.copyOf(literals, 2 * size);
        }
        literals[size++] = literal;
    }

    void endClause() {
        if (++clauses == starts.length) {
            starts = Arrays.copyOf(starts, 2 * clauses);
        }
        starts[clauses] = size;
    }

    void dropOpen() {
        size = starts[clauses];
    }

    void dropLast() {
        size = starts[--clauses];
    }

    void clear() {
        size = 0;
        clauses = 0;
    }

    int clauses() {
        return clauses;
    }

    int[] clause(int clause) {
        return Arrays.copyOfRange(literals, starts[clause], starts[clause + 1]);
    }

    long hashOfLast() {
        return ClauseSet.hash(literals, starts[clauses - 1], size);
    }

    boolean isLastTrue(Assignment assignment) {
        for (int p = starts[clauses - 1]; p < size; p++) {
            if (assignment.satisfies(literals[p])) {
                return true;
            }
        }
        return false;
    }

    Formula formula(int variables) {
        return Formula.wrap(variables, Arrays.copyOf(literals, size), Arrays.copyOf(starts, clauses + 1));
    }
}
