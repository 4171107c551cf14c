package dev.satstream.generators.shapes;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.generators.structure.ClauseSet;
import java.util.Arrays;

/**
 * Causes a conflict at a leaf of the decision tree, by flipping signs in clauses that the proof has not used.
 *
 * <p>A clause whose variables all have values is made false. If there is none, one with a single open literal is made
 * a unit, and propagation assigns more. Only when that leads nowhere does a clause get other variables, since that
 * shifts the occurrence counts, which a classifier can see.
 */
final class ConflictPlanter {
    private static final int UNIT_TRIES = 16;
    private static final int TRIES = UNIT_TRIES + 32;
    private static final int FLIP_COST = 4;
    // The cheapest flips tend to balance a variable's positive and negative occurrences, which a classifier can see.
    // Charging extra for a flip that balances them keeps the signs distributed as if they were random.
    private static final int BALANCING_COST = 5;
    private static final int UNIT_COST = 7;
    private static final int REWIRE_COST = 100;
    private static final long OPEN = 1L << 32;

    private final Propagator state;
    private final Formula drawn;
    private final FormulaBuilder builder;
    private final int[] rewired;
    // Indexed by variables + literal: OPEN, 0 if it is false, or what flipping it costs. A clause's cost is their sum.
    private final long[] costs;
    // The number of the leaf at which each clause was last tried.
    private final int[] triedAt;
    private int leaf;
    private boolean forcingUnits;
    private long salt;

    ConflictPlanter(Propagator state, FormulaBuilder builder) {
        this.state = state;
        this.builder = builder;
        drawn = state.drawn;
        rewired = new int[drawn.variables() + 1];
        triedAt = new int[drawn.clauses()];
        costs = new long[2 * drawn.variables() + 1];
        Arrays.fill(costs, OPEN);
    }

    /** Returns a clause that is now false, or NONE if no unused clause can be made so. */
    int plant() {
        leaf++;
        int seen = 0;
        int conflict = Propagator.NONE;
        for (int tries = 0; tries < TRIES && conflict == Propagator.NONE; tries++) {
            forcingUnits = tries < UNIT_TRIES;
            for (int i = seen; i < state.assigned(); i++) {
                int literal = state.trail(i);
                costs[drawn.variables() + literal] =
                        (long) FLIP_COST + (count(literal) > count(-literal) ? BALANCING_COST : 0);
                costs[drawn.variables() - literal] = 0;
            }
            int clause = cheapest(seen);
            seen = state.assigned();
            if (clause == Propagator.NONE) {
                break;
            }
            triedAt[clause] = leaf;
            conflict = falsify(clause) ? state.examine(clause) : Propagator.NONE;
        }
        for (int i = 0; i < seen; i++) {
            costs[drawn.variables() + state.trail(i)] = OPEN;
            costs[drawn.variables() - state.trail(i)] = OPEN;
        }
        return conflict;
    }

    /** Tries the clauses of the newly assigned variables, then those of all assigned ones, and then every clause. */
    private int cheapest(int seen) {
        salt = builder.rng.nextLong();
        long best = cheapestNear(seen, state.assigned(), Long.MAX_VALUE);
        if ((best >>> 48) >= REWIRE_COST) {
            best = cheapestNear(0, seen, best);
        }
        if (best == Long.MAX_VALUE) {
            for (int c = 0; c < drawn.clauses(); c++) {
                best = better(best, c);
            }
        }
        return best == Long.MAX_VALUE ? Propagator.NONE : (int) best;
    }

    private long cheapestNear(int from, int to, long bestSoFar) {
        long best = bestSoFar;
        for (int i = from; i < to; i++) {
            int variable = Math.abs(state.trail(i));
            for (int o = state.occurrences.start(variable), end = state.occurrences.end(-variable); o < end; o++) {
                best = better(best, state.occurrences.clause(o));
            }
        }
        return best;
    }

    /** Ranks by cost in the top 16 bits, then at random, with the clause itself in the low 32. */
    private long better(long best, int clause) {
        long sum = 0;
        for (int p = drawn.start(clause), end = drawn.end(clause); p < end; p++) {
            sum += costs[drawn.variables() + state.literals[p]];
        }
        int open = (int) (sum >>> 32);
        int rewires = forcingUnits ? Math.max(0, open - 1) : open;
        long cost = Math.min(0x3FFF, (long) rewires * REWIRE_COST + (long) (open - rewires) * UNIT_COST + (int) sum);
        long rank = (cost << 48) | ((((salt + clause) * Rng.GOLDEN) >>> 48) << 32) | clause;
        return rank < best
                        && drawn.width(clause) - open + rewires <= state.assigned()
                        && triedAt[clause] != leaf
                        && state.isUnused(clause)
                ? rank
                : best;
    }

    private int count(int literal) {
        return state.occurrences.end(literal) - state.occurrences.start(literal);
    }

    /** Makes every literal false, or all but one when forcing a unit. Fails if the formula already has that clause. */
    private boolean falsify(int clause) {
        int start = drawn.start(clause);
        int[] after = Arrays.copyOfRange(state.literals, start, drawn.end(clause));
        for (int i = 0; i < after.length; i++) {
            after[i] = state.value(after[i]) > 0 ? -after[i] : after[i];
        }
        int spared = forcingUnits ? 1 : 0;
        for (int i = 0; i < after.length; i++) {
            if (state.value(after[i]) == 0 && spared-- <= 0) {
                after[i] = falseLiteralBeside(after);
            }
        }
        boolean changed = !Arrays.equals(after, 0, after.length, state.literals, start, start + after.length);
        if (changed && !builder.used.add(ClauseSet.hash(after, 0, after.length))) {
            return false;
        }
        System.arraycopy(after, 0, state.literals, start, after.length);
        return true;
    }

    /** A false literal to put into the clause: of the variable that has gained the fewest occurrences this way. A tie goes
     * to the one assigned last, since early decisions are shared by many leaves and would gain too many. */
    private int falseLiteralBeside(int[] clause) {
        int best = 0;
        for (int i = state.assigned() - 1; i >= 0; i--) {
            int literal = -state.trail(i);
            if ((best == 0 || rewired[Math.abs(literal)] < rewired[Math.abs(best)])
                    && !FormulaBuilder.has(clause, Math.abs(literal))) {
                best = literal;
            }
        }
        rewired[Math.abs(best)]++;
        return best;
    }
}
