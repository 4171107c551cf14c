package dev.satstream.producer.generate;

import java.util.Arrays;
import dev.satstream.core.Formula;
import java.util.HashSet;
import dev.satstream.core.Rng;
import java.util.Set;

/** Brings about a conflict at a leaf, changing as few literals as it can and no clause that the proof rests on. */
final class LeafCloser {
    private static final int TRIES = 32;
    // A sign change hides better than a new variable, which would shift the occurrence counts.
    private static final int FLIP_COST = 2;
    private static final int REWIRE_COST = 3;

    private final Propagator state;
    private final Formula drawn;
    private final Draft draft;
    private final int[] rewired;

    LeafCloser(Propagator state, Draft draft) {
        this.state = state;
        this.draft = draft;
        drawn = state.drawn;
        rewired = new int[drawn.variables() + 1];
    }

    boolean coin() { return draft.rng.nextBoolean(); }

    /** Returns a clause that is now false, or NONE if no spare clause can be made so. */
    int close() {
        Set<Integer> failed = new HashSet<>();
        for (int tries = 0; tries < TRIES; tries++) {
            int clause = cheapest(failed);
            if (clause == Propagator.NONE) { break; }
            if (falsify(clause)) { return clause; }
            failed.add(clause);
        }
        return Propagator.NONE;
    }

    /** Looks among the clauses of assigned variables first, and at all the others only if none of those will do. */
    private int cheapest(Set<Integer> failed) {
        long best = Long.MAX_VALUE;
        long salt = draft.rng.nextLong();
        for (int i = 0; i < state.assigned(); i++) {
            int variable = Math.abs(state.trail(i));
            for (int o = state.occurrences.start(variable); o < state.occurrences.end(-variable); o++) {
                best = better(best, state.occurrences.clause(o), salt, failed);
            }
        }
        if (best == Long.MAX_VALUE) {
            for (int c = 0; c < drawn.clauses(); c++) { best = better(best, c, salt, failed); }
        }
        return best == Long.MAX_VALUE ? Propagator.NONE : (int) best;
    }

    /** Ranks by cost, then at random, with the clause itself in the low 32 bits. */
    private long better(long best, int clause, long salt, Set<Integer> failed) {
        long cost = 0;
        for (int p = drawn.start(clause); p < drawn.end(clause); p++) {
            int value = state.value(state.literals[p]);
            cost += value > 0 ? FLIP_COST : value == 0 ? REWIRE_COST : 0;
        }
        long rank = (Math.min(cost, 0x3FFF) << 48) | ((Rng.mix(salt + clause) >>> 48) << 32) | clause;
        return rank < best && drawn.width(clause) <= state.assigned() && state.isSpare(clause) && !failed.contains(clause) ? rank : best;
    }

    /** Makes every literal false, unless the result is a clause that the formula already has. */
    private boolean falsify(int clause) {
        int start = drawn.start(clause);
        int[] before = Arrays.copyOfRange(state.literals, start, drawn.end(clause));
        int[] after = before.clone();
        for (int i = 0; i < after.length; i++) { after[i] = state.value(after[i]) > 0 ? -after[i] : after[i]; }
        for (int i = 0; i < after.length; i++) {
            if (state.value(after[i]) == 0) { after[i] = falseLiteralBeside(after); }
        }
        if (!Arrays.equals(before, after) && !draft.used.add(ClauseSet.hash(after, 0, after.length))) { return false; }
        System.arraycopy(after, 0, state.literals, start, after.length);
        return true;
    }

    /** The variable that has gained the fewest occurrences, and the latest of those: early ones serve many leaves. */
    private int falseLiteralBeside(int[] clause) {
        int best = 0;
        for (int i = state.assigned() - 1; i >= 0; i--) {
            int literal = -state.trail(i);
            if ((best == 0 || rewired[Math.abs(literal)] < rewired[Math.abs(best)]) && Arrays.stream(clause).noneMatch(other -> other == literal)) { best = literal; }
        }
        rewired[Math.abs(best)]++;
        return best;
    }
}
