package dev.satstream.generators.structure;

import dev.satstream.core.Assignment;
import dev.satstream.core.ClauseTable;
import dev.satstream.core.Formula;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Clauses that are being written, in two flat arrays. Not thread-safe. */
public final class ClauseList {
    private int[] literals;
    private int[] starts;
    private int size;
    private int clauses;

    public ClauseList() {
        this(16);
    }

    public ClauseList(int expectedLiterals) {
        literals = new int[expectedLiterals + 1];
        starts = new int[expectedLiterals / 2 + 1];
    }

    /** A copy with room for more. */
    public ClauseList(ClauseList first) {
        size = first.size;
        clauses = first.clauses;
        literals = Arrays.copyOf(first.literals, 2 * size + 16);
        starts = Arrays.copyOf(first.starts, 2 * clauses + 8);
    }

    /** The clauses of a formula whose numbers pass the test. */
    public static Formula select(Formula formula, IntPredicate isKept) {
        return Formula.of(
                formula.variables(),
                IntStream.range(0, formula.clauses())
                        .filter(isKept)
                        .mapToObj(formula::clause)
                        .toList());
    }

    public static Formula withoutUnits(Formula formula) {
        return select(formula, c -> formula.width(c) > 1);
    }

    public void add(int literal) {
        if (size == literals.length) {
            literals = Arrays.copyOf(literals, 2 * size);
        }
        literals[size++] = literal;
    }

    public void addClause(int... clause) {
        for (int literal : clause) {
            add(literal);
        }
        endClause();
    }

    /** Puts the literal at place v in the place of each variable v. */
    public void renumber(int[] numbers) {
        for (int p = 0; p < size; p++) {
            literals[p] = literals[p] > 0 ? numbers[literals[p]] : -numbers[-literals[p]];
        }
    }

    public void endClause() {
        if (++clauses == starts.length) {
            starts = Arrays.copyOf(starts, 2 * clauses);
        }
        starts[clauses] = size;
    }

    public void dropOpen() {
        size = starts[clauses];
    }

    public void dropLast() {
        size = starts[--clauses];
    }

    public void clear() {
        size = 0;
        clauses = 0;
    }

    public int clauses() {
        return clauses;
    }

    public int width(int clause) {
        return starts[clause + 1] - starts[clause];
    }

    public int[] clause(int clause) {
        return Arrays.copyOfRange(literals, starts[clause], starts[clause + 1]);
    }

    /** Keeps the last clause only if the table does not have it yet, and adds it there. */
    public void dropLastIfIn(ClauseTable written) {
        if (!written.add(literals, starts[clauses - 1], size)) {
            dropLast();
        }
    }

    /** As {@link ClauseTable#find}. */
    public int findLastIn(ClauseTable table) {
        return table.find(literals, starts[clauses - 1], size);
    }

    public boolean isLastTrue(Assignment assignment) {
        for (int p = starts[clauses - 1]; p < size; p++) {
            if (assignment.satisfies(literals[p])) {
                return true;
            }
        }
        return false;
    }

    public Formula formula(int variables) {
        return Formula.wrap(variables, Arrays.copyOf(literals, size), Arrays.copyOf(starts, clauses + 1));
    }
}
