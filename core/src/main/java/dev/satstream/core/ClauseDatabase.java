package dev.satstream.core;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;

/**
 * Clauses under unit propagation, with two watched literals each. A clause takes part only while it is attached.
 *
 * <p>A literal is a {@link Formula#slot}, so its negation is {@code literal ^ 1} and its variable {@code literal >> 1}.
 */
public final class ClauseDatabase {
    public static final int NONE = -1;
    private static final int[] NO_WATCHES = {};

    // The first two literals of a clause are the watched ones. If it is a reason, the first is the one that it implies.
    private final int[] literals;
    private final int[] starts;
    // For each literal, pairs of a clause and another of its literals. While that one is true, the clause is not read.
    private final int[][] watches;
    private final int[] watchesUsed;
    private final boolean[] isTrue;
    private final int[] reasons;
    private final int[] trail;
    private final IntPredicate isPreferred;
    private int assigned;
    private int propagated;

    /** No clause may name a variable twice. Propagation turns to the other clauses only when the preferred ones imply nothing more. */
    public ClauseDatabase(Formula clauses, IntPredicate isPreferred) {
        this.isPreferred = isPreferred;
        literals = new int[clauses.literals()];
        Arrays.setAll(literals, p -> Formula.slot(clauses.literal(p)));
        starts = new int[clauses.clauses() + 1];
        Arrays.setAll(starts, clauses::start);
        watches = new int[2 * clauses.variables()][];
        Arrays.fill(watches, NO_WATCHES);
        watchesUsed = new int[watches.length];
        isTrue = new boolean[watches.length];
        reasons = new int[clauses.variables()];
        trail = new int[clauses.variables()];
    }

    public static Formula joined(Formula first, Formula second) {
        int[] literals = new int[first.literals() + second.literals()];
        Arrays.setAll(literals, p -> p < first.literals() ? first.literal(p) : second.literal(p - first.literals()));
        int[] starts = new int[first.clauses() + second.clauses() + 1];
        Arrays.setAll(
                starts,
                c -> c < first.clauses() ? first.start(c) : first.literals() + second.start(c - first.clauses()));
        return Formula.wrap(Math.max(first.variables(), second.variables()), literals, starts);
    }

    /** Unlike {@link Formula#normalized}, this only notes the tautologies, so that the steps keep their numbers. */
    public static Formula withoutRepeats(Formula source, BitSet tautologies) {
        int[] seenIn = new int[2 * source.variables()];
        int[] literals = new int[source.literals()];
        int[] starts = new int[source.clauses() + 1];
        int size = 0;
        for (int c = 0; c < source.clauses(); starts[++c] = size) {
            for (int p = source.start(c); p < source.end(c); p++) {
                int slot = Formula.slot(source.literal(p));
                if (seenIn[slot ^ 1] == c + 1) {
                    tautologies.set(c);
                } else if (seenIn[slot] != c + 1) {
                    seenIn[slot] = c + 1;
                    literals[size++] = source.literal(p);
                }
            }
        }
        return size == literals.length
                ? source
                : Formula.wrap(source.variables(), Arrays.copyOf(literals, size), starts);
    }

    public int width(int clause) {
        return starts[clause + 1] - starts[clause];
    }

    public int literal(int clause, int index) {
        return literals[starts[clause] + index];
    }

    public boolean isTrue(int literal) {
        return isTrue[literal];
    }

    /** The clause that implied an assigned variable; NONE if it was assumed. */
    public int reason(int variable) {
        return reasons[variable];
    }

    public boolean isReason(int clause) {
        return isTrue[literal(clause, 0)] && reasons[literal(clause, 0) >> 1] == clause;
    }

    /** How many variables have a value. */
    public int assigned() {
        return assigned;
    }

    public void assign(int literal, int reason) {
        isTrue[literal] = true;
        reasons[literal >> 1] = reason;
        trail[assigned++] = literal;
    }

    /** Goes back to an earlier count of {@link #assigned}, at which propagation had ended. */
    public void backtrack(int count, IntConsumer onUnassigned) {
        while (assigned > count) {
            isTrue[trail[--assigned]] = false;
            onUnassigned.accept(trail[assigned] >> 1);
        }
        propagated = count;
    }

    /** Attaches a clause for the first time, and propagates. Returns a false clause, or NONE. */
    public int add(int clause) {
        int start = starts[clause];
        int open = 0;
        for (int p = start; p < starts[clause + 1]; p++) {
            if (!isTrue[literals[p] ^ 1]) {
                swap(start + open++, p);
            }
        }
        attach(clause);
        if (open == 1 && !isTrue[literals[start]]) {
            assign(literals[start], clause);
        }
        return open == 0 ? clause : propagate();
    }

    /** The assignment must be the one under which the clause was detached, since it gets the same watches again. */
    public void attach(int clause) {
        if (width(clause) > 1) {
            watch(literal(clause, 0), clause, literal(clause, 1));
            watch(literal(clause, 1), clause, literal(clause, 0));
        }
    }

    public void detach(int clause) {
        for (int i = 0; i < 2 && width(clause) > 1; i++) {
            int literal = literal(clause, i);
            int at = watchesUsed[literal] - 2;
            while (watches[literal][at] != clause) {
                at -= 2;
            }
            unwatch(literal, at);
        }
    }

    /** Returns a false clause, or NONE. */
    public int propagate() {
        int conflict = NONE;
        for (int preferred = propagated; conflict == NONE && propagated < assigned; ) {
            conflict =
                    preferred < assigned ? visit(trail[preferred++] ^ 1, true) : visit(trail[propagated++] ^ 1, false);
        }
        return conflict;
    }

    /** Visits either the preferred clauses that watch a false literal, or the others. */
    private int visit(int falsified, boolean preferred) {
        int[] list = watches[falsified];
        for (int at = watchesUsed[falsified] - 2; at >= 0; at -= 2) {
            int clause = list[at];
            if (isTrue[list[at + 1]] || isPreferred.test(clause) != preferred) {
                continue;
            }
            int start = starts[clause];
            if (literals[start] == falsified) {
                swap(start, start + 1);
            }
            int other = literals[start];
            if (isTrue[other]) {
                list[at + 1] = other;
            } else if (findWatch(clause)) {
                unwatch(falsified, at);
                watch(literals[start + 1], clause, other);
            } else if (isTrue[other ^ 1]) {
                return clause;
            } else {
                assign(other, clause);
            }
        }
        return NONE;
    }

    /** Moves a literal that is not false to the second place, if the rest of the clause has one. */
    private boolean findWatch(int clause) {
        for (int p = starts[clause] + 2; p < starts[clause + 1]; p++) {
            if (!isTrue[literals[p] ^ 1]) {
                swap(starts[clause] + 1, p);
                return true;
            }
        }
        return false;
    }

    private void watch(int literal, int clause, int blocker) {
        if (watchesUsed[literal] == watches[literal].length) {
            watches[literal] = Arrays.copyOf(watches[literal], Math.max(4, 2 * watchesUsed[literal]));
        }
        watches[literal][watchesUsed[literal]++] = clause;
        watches[literal][watchesUsed[literal]++] = blocker;
    }

    private void unwatch(int literal, int at) {
        watchesUsed[literal] -= 2;
        System.arraycopy(watches[literal], watchesUsed[literal], watches[literal], at, 2);
    }

    private void swap(int first, int second) {
        int held = literals[first];
        literals[first] = literals[second];
        literals[second] = held;
    }
}
