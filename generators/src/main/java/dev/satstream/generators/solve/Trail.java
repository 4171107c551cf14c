package dev.satstream.generators.solve;

import dev.satstream.core.Formula;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * The solver's clauses, its partial assignment, and unit propagation with two watched literals (Moskewicz and others, 2001). A
 * literal is a {@link Formula#slot}, so its negation is {@code literal ^ 1} and its variable {@code literal >> 1}. Not thread-safe.
 *
 * <p>All clauses lie in one array, each after a header, and a clause is named by the place of its first literal. The first two
 * are watched. A watch also holds a blocker, which is another literal of the clause: while that is true, the clause is not read.
 */
final class Trail {
    static final int NONE = 0;

    // The header's fields, by their distance before the first literal. Only a learnt clause has a glue above 0.
    static final int WIDTH = 1;
    static final int ID = 2;
    static final int GLUE = 3;
    static final int LAST_USED = 4;
    static final int HEADER = 4;

    int[] arena;
    /** By literal: 1 true, -1 false, 0 open. */
    final byte[] values;

    final int[] levels;
    final int[] reasons;
    /** The true literals, in the order in which they were assigned. */
    final int[] literals;

    int assigned;
    int level;

    private final int[] levelStarts;
    // By literal, pairs of a blocker and a clause. A binary clause is negated there, since its blocker says all of it.
    private final int[][] watches;
    private final int[] watchesUsed;
    private int arenaUsed;
    private int propagated;

    /** With room for a formula that has these occurrences of each literal. */
    Trail(Formula formula, int[] occurrences) {
        arena = new int[formula.literals() + HEADER * formula.clauses() + 512];
        values = new byte[occurrences.length];
        levels = new int[formula.variables()];
        reasons = new int[levels.length];
        literals = new int[levels.length];
        levelStarts = new int[levels.length + 1];
        watches = new int[occurrences.length][];
        Arrays.setAll(watches, literal -> new int[2 * occurrences[literal] + 8]);
        watchesUsed = new int[occurrences.length];
    }

    /** Stores the first so many literals as a clause, and watches the first two if it has them. */
    int add(int[] clauseLiterals, int width, int id, int glue) {
        if (arenaUsed + HEADER + width > arena.length) {
            arena = Arrays.copyOf(arena, Math.addExact(arenaUsed + HEADER + width, arenaUsed / 2));
        }
        int clause = arenaUsed + HEADER;
        System.arraycopy(clauseLiterals, 0, arena, clause, width);
        arena[clause - WIDTH] = width;
        arena[clause - ID] = id;
        arena[clause - GLUE] = glue;
        arenaUsed = clause + width;
        if (width > 1) {
            watchFirstTwo(clause);
        }
        return clause;
    }

    private void watchFirstTwo(int clause) {
        int entry = arena[clause - WIDTH] == 2 ? -clause : clause;
        watch(arena[clause], arena[clause + 1], entry);
        watch(arena[clause + 1], arena[clause], entry);
    }

    private void watch(int literal, int blocker, int entry) {
        int used = watchesUsed[literal];
        if (used == watches[literal].length) {
            watches[literal] = Arrays.copyOf(watches[literal], 2 * used);
        }
        watches[literal][used] = blocker;
        watches[literal][used + 1] = entry;
        watchesUsed[literal] = used + 2;
    }

    void decide(int literal) {
        levelStarts[level++] = assigned;
        assign(literal, NONE);
    }

    void assign(int literal, int reason) {
        values[literal] = 1;
        values[literal ^ 1] = -1;
        levels[literal >> 1] = level;
        reasons[literal >> 1] = reason;
        literals[assigned++] = literal;
    }

    /** Undoes all later levels. Each variable goes back into the order, and its literal is kept as its phase. */
    void backtrack(int to, VariableOrder order, int[] phases) {
        if (level > to) {
            for (int i = levelStarts[to]; i < assigned; i++) {
                int literal = literals[i];
                values[literal] = 0;
                values[literal ^ 1] = 0;
                phases[literal >> 1] = literal;
                order.push(literal >> 1);
            }
            assigned = levelStarts[to];
            propagated = assigned;
            level = to;
        }
    }

    /** Returns a false clause, or NONE. */
    int propagate() {
        int conflict = NONE;
        while (conflict == NONE && propagated < assigned) {
            conflict = visitWatches(literals[propagated++] ^ 1);
        }
        return conflict;
    }

    private int visitWatches(int falsified) {
        int[] list = watches[falsified];
        int end = watchesUsed[falsified];
        int kept = 0;
        for (int at = 0; at < end; at += 2) {
            int other = list[at];
            int entry = list[at + 1];
            if (values[other] <= 0) {
                if (entry > 0) {
                    other = arena[entry] ^ arena[entry + 1] ^ falsified;
                    if (values[other] <= 0 && watchAnother(entry, falsified, other)) {
                        continue;
                    }
                }
                if (values[other] < 0) {
                    System.arraycopy(list, at, list, kept, end - at);
                    watchesUsed[falsified] = kept + end - at;
                    return Math.abs(entry);
                } else if (values[other] == 0) {
                    assign(other, Math.abs(entry));
                }
            }
            list[kept++] = other;
            list[kept++] = entry;
        }
        watchesUsed[falsified] = kept;
        return NONE;
    }

    private boolean watchAnother(int clause, int falsified, int other) {
        int end = clause + arena[clause - WIDTH];
        // Not a counted loop, since the compiler would unroll it, and it mostly ends at once.
        for (int p = clause + 2; p != end; p++) {
            int literal = arena[p];
            if (values[literal] >= 0) {
                arena[clause] = other;
                arena[clause + 1] = literal;
                arena[p] = falsified;
                watch(literal, other, clause);
                return true;
            }
        }
        return false;
    }

    IntStream clauses() {
        return IntStream.iterate(
                HEADER, clause -> clause < arenaUsed, clause -> clause + arena[clause - WIDTH] + HEADER);
    }

    /** Drops these clauses, and those that are true for good. Only at level 0, where no reason is needed any more. */
    void forget(BitSet dropped) {
        Arrays.fill(watchesUsed, 0);
        int[] all = clauses().toArray();
        arenaUsed = 0;
        for (int clause : all) {
            int size = HEADER + arena[clause - WIDTH];
            if (!dropped.get(clause) && !isTrue(clause)) {
                System.arraycopy(arena, clause - HEADER, arena, arenaUsed, size);
                watchFirstTwo(arenaUsed + HEADER);
                arenaUsed += size;
            }
        }
    }

    private boolean isTrue(int clause) {
        for (int p = clause; p < clause + arena[clause - WIDTH]; p++) {
            if (values[arena[p]] > 0) {
                return true;
            }
        }
        return false;
    }
}
