package dev.satstream.generators.shapes;

import dev.satstream.core.Formula;
import dev.satstream.core.Occurrences;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Unit propagation over clauses that may be changed along the way.
 *
 * <p>The occurrence lists are only hints: a visit reads the clause as it is now. A stale list can miss a propagation,
 * which is harmless, but never causes a wrong one.
 */
final class Propagator {
    static final int NONE = -1;

    // By the number of open literals: short clauses count for more, as in the Jeroslow-Wang rule.
    private static final int[] WEIGHT = {0, 0, 64, 12, 3, 1};

    final Formula drawn;
    final Occurrences occurrences;
    final int[] literals;
    private final int variables;
    // Indexed by variables + literal: 1 true, -1 false, 0 open.
    private final byte[] values;
    private final int[] reasons;
    private final int[] trail;
    private final boolean[] used;
    private final boolean[] needed;
    private final int[] scores;
    private int assigned;

    Propagator(Formula drawn) {
        this.drawn = drawn;
        variables = drawn.variables();
        occurrences = new Occurrences(drawn);
        literals = new int[drawn.literals()];
        Arrays.setAll(literals, drawn::literal);
        values = new byte[2 * variables + 1];
        scores = new int[2 * variables + 1];
        reasons = new int[variables + 1];
        needed = new boolean[variables + 1];
        trail = new int[variables];
        used = new boolean[drawn.clauses()];
    }

    /** The clauses as they are now. */
    Formula formula() {
        int[] starts = new int[drawn.clauses() + 1];
        for (int c = 0; c < drawn.clauses(); c++) {
            starts[c + 1] = drawn.end(c);
        }
        return Formula.wrap(variables, literals, starts);
    }

    int value(int literal) {
        return values[variables + literal];
    }

    int assigned() {
        return assigned;
    }

    int trail(int position) {
        return trail[position];
    }

    /** Whether neither a finished leaf nor the present trail depends on the clause. */
    boolean isUnused(int clause) {
        if (used[clause]) {
            return false;
        }
        for (int p = drawn.start(clause); p < drawn.end(clause); p++) {
            if (value(literals[p]) > 0 && reasons[Math.abs(literals[p])] == clause) {
                return false;
            }
        }
        return true;
    }

    /** Propagates the unit clauses; returns a false clause, or NONE. */
    int propagateUnits() {
        int conflict = NONE;
        for (int c = 0; c < drawn.clauses() && conflict == NONE; c++) {
            if (drawn.width(c) <= 1) {
                conflict = examine(c);
            }
        }
        return conflict;
    }

    /** Propagates whatever one clause implies; returns a false clause, or NONE. */
    int examine(int clause) {
        int from = assigned;
        return visit(clause) ? propagate(from) : clause;
    }

    /** Makes an open literal true and propagates; returns a false clause, or NONE. */
    int decide(int literal) {
        assign(literal, NONE);
        return propagate(assigned - 1);
    }

    private int propagate(int from) {
        for (int next = from; next < assigned; next++) {
            int falsified = -trail[next];
            for (int o = occurrences.start(falsified), end = occurrences.end(falsified); o < end; o++) {
                if (!visit(occurrences.clause(o))) {
                    return occurrences.clause(o);
                }
            }
        }
        return NONE;
    }

    /** Assigns the last open literal, if it has come to that. False if the clause is false. */
    private boolean visit(int clause) {
        int open = 0;
        for (int p = drawn.start(clause), end = drawn.end(clause); p < end; p++) {
            int value = value(literals[p]);
            if (value > 0 || (value == 0 && open != 0)) {
                return true;
            }
            open = value == 0 ? literals[p] : open;
        }
        if (open != 0) {
            assign(open, clause);
        }
        return open != 0;
    }

    private void assign(int literal, int reason) {
        values[variables + literal] = 1;
        values[variables - literal] = -1;
        reasons[Math.abs(literal)] = reason;
        trail[assigned++] = literal;
    }

    void backtrack(int level) {
        while (assigned > level) {
            int literal = trail[--assigned];
            values[variables + literal] = 0;
            values[variables - literal] = 0;
        }
    }

    /** Marks a conflict clause, and the reason clauses behind it, as used by the proof, so that they are not changed again. */
    void markUsed(int conflict) {
        need(conflict);
        for (int i = assigned - 1; i >= 0; i--) {
            int variable = Math.abs(trail[i]);
            if (needed[variable] && reasons[variable] != NONE) {
                need(reasons[variable]);
            }
            needed[variable] = false;
        }
    }

    /** Those that the finished leaves depend on. */
    IntStream usedClauses() {
        return IntStream.range(0, used.length).filter(clause -> used[clause]);
    }

    private void need(int clause) {
        used[clause] = true;
        for (int p = drawn.start(clause); p < drawn.end(clause); p++) {
            needed[Math.abs(literals[p])] = true;
        }
    }

    /** The unassigned variable with the highest two-sided Jeroslow-Wang score; 0 if all are assigned. */
    int busiestVariable() {
        Arrays.fill(scores, 0);
        for (int c = 0; c < used.length; c++) {
            int start = drawn.start(c);
            int end = drawn.end(c);
            int open = 0;
            int satisfied = 0;
            for (int p = start; p < end; p++) {
                int value = value(literals[p]);
                open += ~value & 1;
                satisfied |= value + 1;
            }
            // Without a branch, since whether a clause is satisfied cannot be predicted.
            int weight = WEIGHT[Math.min(open, WEIGHT.length - 1)] & ((satisfied >> 1) - 1);
            for (int p = start; p < end; p++) {
                scores[variables + literals[p]] += weight;
            }
        }
        int best = 0;
        long bestScore = 0;
        for (int v = 1; v <= variables; v++) {
            long score = (scores[variables + v] + 1L) * (scores[variables - v] + 1L);
            if (score > bestScore && value(v) == 0) {
                bestScore = score;
                best = v;
            }
        }
        return best;
    }
}
