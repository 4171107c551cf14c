package dev.satstream.generators.solve;

import static dev.satstream.generators.solve.Trail.ID;
import static dev.satstream.generators.solve.Trail.LAST_USED;
import static dev.satstream.generators.solve.Trail.NONE;
import static dev.satstream.generators.solve.Trail.WIDTH;

/**
 * Derives the clause that a conflict teaches: it resolves back to the first unique implication point (Marques-Silva and Sakallah,
 * 1996), and drops each literal that the others imply (Sörensson and Biere, 2009). The proof is told of every clause that takes
 * part. Not thread-safe.
 */
final class ConflictAnalysis {
    private static final int MAX_DEPTH = 200;
    private static final byte IN_CLAUSE = 1;
    private static final byte IMPLIED = 2;
    private static final byte NOT_IMPLIED = 3;
    private static final byte IN_PROOF = 4;

    /** The learnt clause. Its first literal is the only one of the conflict's level, and its second is of the next highest. */
    final int[] learnt;

    int width;

    private final Trail trail;
    private final VariableOrder order;
    private final ProofLog proof;
    // For each variable that is fixed at level 0, the id of its unit clause.
    private final int[] unitIds;
    private final byte[] marks;
    private final int[] marked;
    private final long[] levelStamps;
    private int markedCount;
    private long stamp;
    private int derivedUnits;

    ConflictAnalysis(Trail trail, VariableOrder order, ProofLog proof) {
        this.trail = trail;
        this.order = order;
        this.proof = proof;
        int variables = trail.levels.length;
        learnt = new int[variables + 1];
        unitIds = new int[variables];
        marks = new byte[variables];
        marked = new int[variables];
        levelStamps = new long[variables + 1];
    }

    /** Gives each literal that is new at level 0 its step in the proof. Call it before that level is left. */
    void deriveUnits() {
        for (; derivedUnits < trail.assigned; derivedUnits++) {
            int variable = trail.literals[derivedUnits] >> 1;
            unitIds[variable] = resolveWithUnits(trail.reasons[variable], variable);
        }
    }

    /** Ends the proof, with a clause that is false at level 0. */
    void deriveEmptyClause(int conflict) {
        deriveUnits();
        resolveWithUnits(conflict, -1);
    }

    private int resolveWithUnits(int clause, int except) {
        proof.use(trail.arena[clause - ID]);
        for (int p = clause; p < clause + trail.arena[clause - WIDTH]; p++) {
            if (trail.arena[p] >> 1 != except) {
                proof.use(unitIds[trail.arena[p] >> 1]);
            }
        }
        return proof.derive(learnt, 0);
    }

    /** Fills {@link #learnt}, stamps the clauses that it used with the given time, and returns its id. */
    int analyze(int conflict, int now) {
        int[] arena = trail.arena;
        int open = 0;
        int position = trail.assigned;
        int clause = conflict;
        width = 1;
        do {
            proof.use(arena[clause - ID]);
            arena[clause - LAST_USED] = now;
            for (int p = clause, end = clause + arena[clause - WIDTH]; p != end; p++) {
                int variable = arena[p] >> 1;
                if (marks[variable] == 0) {
                    mark(variable, IN_CLAUSE);
                    if (trail.levels[variable] == 0) {
                        proof.use(unitIds[variable]);
                        continue;
                    }
                    order.bump(variable);
                    if (trail.levels[variable] == trail.level) {
                        open++;
                    } else {
                        learnt[width++] = arena[p];
                    }
                }
            }
            do {
                learnt[0] = trail.literals[--position] ^ 1;
            } while (marks[learnt[0] >> 1] == 0);
            clause = trail.reasons[learnt[0] >> 1];
        } while (--open > 0);
        minimize();
        while (markedCount > 0) {
            marks[marked[--markedCount]] = 0;
        }
        return proof.derive(learnt, width);
    }

    private void mark(int variable, byte mark) {
        marks[variable] = mark;
        marked[markedCount++] = variable;
    }

    private void minimize() {
        stampLevels();
        int kept = 1;
        for (int i = 1; i < width; i++) {
            int literal = learnt[i];
            if (followsFromTheClause(literal >> 1, 0)) {
                useReason(literal >> 1);
            } else {
                learnt[kept] = literal;
                if (trail.levels[literal >> 1] > trail.levels[learnt[1] >> 1]) {
                    learnt[kept] = learnt[1];
                    learnt[1] = literal;
                }
                kept++;
            }
        }
        width = kept;
    }

    /** Stamps the levels of the learnt clause, and returns their number. That is its glue (Audemard and Simon, 2009). */
    int stampLevels() {
        int glue = 0;
        stamp++;
        for (int i = 0; i < width; i++) {
            int level = trail.levels[learnt[i] >> 1];
            if (levelStamps[level] != stamp) {
                levelStamps[level] = stamp;
                glue++;
            }
        }
        return glue;
    }

    /** Whether each other literal of the variable's reason is in the learnt clause, or follows from it in turn. */
    private boolean followsFromTheClause(int variable, int depth) {
        int reason = trail.reasons[variable];
        // A literal cannot follow without one of its own level.
        if (reason == NONE || depth > MAX_DEPTH || levelStamps[trail.levels[variable]] != stamp) {
            return false;
        }
        int[] arena = trail.arena;
        for (int p = reason, end = reason + arena[reason - WIDTH]; p != end; p++) {
            int other = arena[p] >> 1;
            if (other != variable && marks[other] == 0) {
                mark(other, trail.levels[other] == 0 || followsFromTheClause(other, depth + 1) ? IMPLIED : NOT_IMPLIED);
            }
            if (marks[other] == NOT_IMPLIED) {
                return false;
            }
        }
        return true;
    }

    /** Tells the proof of the reasons by which a variable follows from the learnt clause. */
    private void useReason(int variable) {
        if (trail.levels[variable] == 0) {
            proof.use(unitIds[variable]);
            return;
        }
        int[] arena = trail.arena;
        int reason = trail.reasons[variable];
        proof.use(arena[reason - ID]);
        for (int p = reason, end = reason + arena[reason - WIDTH]; p != end; p++) {
            if (marks[arena[p] >> 1] == IMPLIED) {
                marks[arena[p] >> 1] = IN_PROOF;
                useReason(arena[p] >> 1);
            }
        }
    }
}
