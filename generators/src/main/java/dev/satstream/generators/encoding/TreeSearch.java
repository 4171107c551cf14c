package dev.satstream.generators.encoding;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.generators.structure.ClauseList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * A backtracking search that learns a clause from each conflict, as MiniSat does (Eén and Sörensson, 2003), and that takes more
 * clauses between runs. What it learns is a proof once its tree closes. Stored streams depend on its every step, which is why
 * it is not a library's. No clause may name a variable twice. Not thread-safe.
 */
final class TreeSearch {
    /** How a run ended. */
    enum Result {
        SOLUTION,
        CLOSED,
        UNDECIDED
    }

    private static final int RESTART_CONFLICTS = 100;
    private static final int FIRST_REDUCTION = 2000;
    // A clause of so few literals is never forgotten.
    private static final int SHORT = 6;
    private static final int NONE = -1;

    // Literals are slots, as Formula numbers them. A clause is its width and then its literals; a forgotten one has
    // width 0.
    private int[] arena;
    private int arenaSize;
    // For each literal, the clauses that watch it, each with another of its literals.
    private final int[][] watches;
    private final int[] watchCounts;
    private final byte[] values;
    private final int[] levels;
    private final int[] reasons;
    private final boolean[] phases;
    private final boolean[] seen;
    private final int[] trail;
    private final int[] levelStarts;
    private final int[] learnt;
    private final VariableOrder order;
    private final ClauseList lemmas = new ClauseList();
    private final List<Integer> forgettable = new ArrayList<>();
    private int reduction = FIRST_REDUCTION;
    private int assigned;
    private int propagated;
    private int level;
    private long conflicts;
    private boolean closed;

    TreeSearch(Formula formula, Rng rng) {
        this(formula, variable -> false, rng);
    }

    /** The first decisions are in random order, but for the variables that are to come early. Each tries false first. */
    TreeSearch(Formula formula, IntPredicate isEarly, Rng rng) {
        int variables = formula.variables();
        arena = new int[formula.literals() + formula.clauses() + 256];
        watches = new int[2 * variables][];
        int[] occurrences = formula.occurrences();
        Arrays.setAll(watches, slot -> new int[2 * occurrences[slot] + 8]);
        watchCounts = new int[2 * variables];
        values = new byte[2 * variables];
        levels = new int[variables];
        reasons = new int[variables];
        phases = new boolean[variables];
        seen = new boolean[variables];
        trail = new int[variables];
        levelStarts = new int[variables + 1];
        learnt = new int[variables + 1];
        order = new VariableOrder(variables, variable -> isEarly.test(variable + 1), rng);
        add(formula);
    }

    /** Has the first decision on this variable try true. */
    void preferTrue(int variable) {
        phases[variable - 1] = true;
    }

    void add(Formula formula) {
        backtrack(0);
        for (int c = 0; c < formula.clauses(); c++) {
            int width = 0;
            boolean isTrue = false;
            for (int p = formula.start(c); p < formula.end(c); p++) {
                int slot = Formula.slot(formula.literal(p));
                isTrue |= values[slot] > 0;
                learnt[width] = slot;
                width += values[slot] == 0 ? 1 : 0;
            }
            closed |= !isTrue && width == 0;
            if (!isTrue && width == 1) {
                assign(learnt[0], NONE);
            } else if (!isTrue && width > 1) {
                attach(width);
            }
        }
    }

    Result run(long maxConflicts) {
        long limit = conflicts + maxConflicts;
        while (!closed) {
            int conflict = propagate();
            if (conflict != NONE && level == 0) {
                closed = true;
            } else if (conflict != NONE) {
                learn(conflict);
                if (++conflicts >= limit) {
                    return Result.UNDECIDED;
                }
                restartIfDue();
            } else if (assigned == trail.length) {
                return Result.SOLUTION;
            } else {
                decide();
            }
        }
        return Result.CLOSED;
    }

    long conflicts() {
        return conflicts;
    }

    Assignment solution() {
        return Assignment.of(trail.length, variable -> values[Formula.slot(variable)] > 0);
    }

    /** Once the tree has closed. It also refutes any formula that has these clauses, or narrower ones in their place. */
    Formula proof() {
        lemmas.endClause();
        return lemmas.formula(trail.length);
    }

    private void decide() {
        int variable = order.pop();
        while (values[2 * variable] != 0) {
            variable = order.pop();
        }
        levelStarts[level++] = assigned;
        assign(2 * variable + (phases[variable] ? 0 : 1), NONE);
    }

    private void assign(int slot, int reason) {
        values[slot] = 1;
        values[slot ^ 1] = -1;
        levels[slot >> 1] = level;
        reasons[slot >> 1] = reason;
        trail[assigned++] = slot;
    }

    private void backtrack(int to) {
        if (level > to) {
            while (assigned > levelStarts[to]) {
                int slot = trail[--assigned];
                values[slot] = 0;
                values[slot ^ 1] = 0;
                phases[slot >> 1] = (slot & 1) == 0;
                order.push(slot >> 1);
            }
            propagated = assigned;
            level = to;
        }
    }

    /** Stores the first literals of {@link #learnt} as a clause. */
    private int attach(int width) {
        if (arenaSize + width + 1 > arena.length) {
            arena = Arrays.copyOf(arena, arenaSize + arenaSize / 2 + width + 1);
        }
        int clause = arenaSize;
        arena[clause] = width;
        System.arraycopy(learnt, 0, arena, clause + 1, width);
        arenaSize += width + 1;
        watch(learnt[0], clause, learnt[1]);
        watch(learnt[1], clause, learnt[0]);
        return clause;
    }

    private void watch(int slot, int clause, int other) {
        if (watchCounts[slot] == watches[slot].length) {
            watches[slot] = Arrays.copyOf(watches[slot], 2 * watchCounts[slot]);
        }
        watches[slot][watchCounts[slot]++] = clause;
        watches[slot][watchCounts[slot]++] = other;
    }

    /** Returns a violated clause, if one comes up. */
    private int propagate() {
        int conflict = NONE;
        while (conflict == NONE && propagated < assigned) {
            int falsified = trail[propagated++] ^ 1;
            int[] list = watches[falsified];
            int kept = 0;
            for (int i = 0, end = watchCounts[falsified]; i < end; i += 2) {
                int clause = list[i];
                int other = list[i + 1];
                if (values[other] <= 0 && conflict == NONE) {
                    if (arena[clause] == 0) {
                        continue;
                    }
                    other = arena[clause + 1] ^ arena[clause + 2] ^ falsified;
                    if (values[other] <= 0 && watchAnother(clause, falsified, other)) {
                        continue;
                    }
                    if (values[other] == 0) {
                        assign(other, clause);
                    } else if (values[other] < 0) {
                        conflict = clause;
                    }
                }
                list[kept++] = clause;
                list[kept++] = other;
            }
            watchCounts[falsified] = kept;
        }
        return conflict;
    }

    private boolean watchAnother(int clause, int falsified, int other) {
        for (int p = clause + 3; p <= clause + arena[clause]; p++) {
            if (values[arena[p]] >= 0) {
                arena[clause + 1] = other;
                arena[clause + 2] = arena[p];
                arena[p] = falsified;
                watch(arena[clause + 2], clause, other);
                return true;
            }
        }
        return false;
    }

    /** Resolves back to the first unique implication point, learns that clause, and jumps back to where it is a unit. */
    private void learn(int conflict) {
        int width = 1;
        int open = 0;
        int resolved = NONE;
        int position = assigned;
        do {
            int clause = resolved == NONE ? conflict : reasons[resolved >> 1];
            for (int p = clause + 1; p <= clause + arena[clause]; p++) {
                int variable = arena[p] >> 1;
                if (arena[p] != resolved && !seen[variable] && levels[variable] > 0) {
                    seen[variable] = true;
                    order.bump(variable);
                    if (levels[variable] == level) {
                        open++;
                    } else {
                        learnt[width++] = arena[p];
                    }
                }
            }
            do {
                resolved = trail[--position];
            } while (!seen[resolved >> 1]);
            seen[resolved >> 1] = false;
        } while (--open > 0);
        learnt[0] = resolved ^ 1;
        order.decay();
        record(minimize(width));
    }

    /** Drops the literals that the others imply in one step, and returns the new width. */
    private int minimize(int width) {
        int kept = 1;
        for (int i = 1; i < width; i++) {
            if (!isImplied(learnt[i] >> 1)) {
                swap(kept++, i);
            }
        }
        for (int i = 1; i < width; i++) {
            seen[learnt[i] >> 1] = false;
        }
        return kept;
    }

    private boolean isImplied(int variable) {
        int reason = reasons[variable];
        for (int p = reason + 1; reason != NONE && p <= reason + arena[reason]; p++) {
            if (!seen[arena[p] >> 1] && levels[arena[p] >> 1] > 0) {
                return false;
            }
        }
        return reason != NONE;
    }

    private void record(int width) {
        for (int i = 2; i < width; i++) {
            if (levels[learnt[i] >> 1] > levels[learnt[1] >> 1]) {
                swap(1, i);
            }
        }
        for (int i = 0; i < width; i++) {
            lemmas.add(((learnt[i] >> 1) + 1) * (1 - 2 * (learnt[i] & 1)));
        }
        lemmas.endClause();
        backtrack(width == 1 ? 0 : levels[learnt[1] >> 1]);
        int clause = width == 1 ? NONE : attach(width);
        assign(learnt[0], clause);
        if (width > SHORT) {
            forgettable.add(clause);
        }
    }

    private void swap(int i, int j) {
        int held = learnt[i];
        learnt[i] = learnt[j];
        learnt[j] = held;
    }

    /** A restart leaves no clause a reason that matters, so the wider half of the learnt ones can then be forgotten. */
    private void restartIfDue() {
        if (conflicts % RESTART_CONFLICTS != 0) {
            return;
        }
        backtrack(0);
        if (forgettable.size() > reduction) {
            forgettable.sort(Comparator.comparingInt(clause -> arena[clause]));
            List<Integer> wider = forgettable.subList(forgettable.size() / 2, forgettable.size());
            wider.forEach(clause -> arena[clause] = 0);
            wider.clear();
            reduction += RESTART_CONFLICTS;
        }
    }
}
