package dev.satstream.generators.solve;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The SAT solver: conflict-driven clause learning, after MiniSat (Eén and Sörensson, 2003). It takes more clauses between runs.
 * Under a limit in conflicts it takes the same steps on every machine, and streams depend on those steps, so a change to them
 * needs new revisions. Not thread-safe.
 */
public final class CdclSolver {
    /** How a run ended. */
    public enum Result {
        SAT,
        UNSAT,
        UNKNOWN
    }

    // These were tuned on random 3-SAT, colouring, miters and ciphers, outside every test split.
    private static final int RESTART_UNIT = 100;
    private static final double ACTIVITY_DECAY = 0.96;
    private static final int FIRST_LEARNT_LIMIT = 500;
    private static final int LEARNT_LIMIT_STEP = 50;
    private static final int CLAUSES_PER_LEARNT = 16;
    // A clause that joins only two decision levels is kept for good, as in Glucose.
    private static final int KEPT_GLUE = 2;
    private static final int LEAST_AGE = 100;
    private static final int STEPS_PER_CLOCK_READING = 256;
    private static final int NO_ASSUMPTION = -1;

    private final Trail trail;
    private final VariableOrder order;
    private final ProofLog proof;
    private final ConflictAnalysis analysis;
    // For each variable, the literal that a decision makes true. It is the one that was last true (Pipatsrisawat and
    // Darwiche, 2007).
    private final int[] phases;
    private final int[] lastSeenIn;
    private int givenClauses;
    private int learntClauses;
    private int learntLimit;
    private int restarts;
    private long nextRestart = RESTART_UNIT;
    private long conflicts;
    private boolean isRefuted;

    /** The first decisions are on the variables that occur most, with their commoner sign. Without a proof, memory does not grow with the search. */
    public CdclSolver(Formula formula, boolean withProof) {
        this(formula, withProof, null);
    }

    /** The first decisions are on the variables of highest priority, which is from 0 to 1, and make them false. */
    public CdclSolver(Formula formula, boolean withProof, @Nullable IntToDoubleFunction priority) {
        int[] occurrences = formula.occurrences();
        double[] activities = new double[formula.variables()];
        phases = new int[formula.variables()];
        for (int v = 0; v < phases.length; v++) {
            double bothSigns = (occurrences[2 * v] + 1.0) * (occurrences[2 * v + 1] + 1.0);
            activities[v] = priority == null ? 1 - 1 / bothSigns : priority.applyAsDouble(v + 1);
            phases[v] = priority == null && occurrences[2 * v] > occurrences[2 * v + 1] ? 2 * v : 2 * v + 1;
        }
        trail = new Trail(formula, occurrences);
        order = new VariableOrder(activities);
        proof = new ProofLog(withProof);
        analysis = new ConflictAnalysis(trail, order, proof);
        lastSeenIn = new int[occurrences.length];
        // A reduction takes time for each clause of the formula too, so a large one has them less often.
        learntLimit = FIRST_LEARNT_LIMIT + formula.clauses() / CLAUSES_PER_LEARNT;
        add(formula);
    }

    /** Has the next decision on this literal's variable make it true. */
    public void prefer(int literal) {
        backtrack(0);
        phases[Math.abs(literal) - 1] = Formula.slot(literal);
    }

    /** Adds clauses over the same variables. In a core, they count on from the earlier ones. */
    public void add(Formula formula) {
        backtrack(0);
        for (int c = 0; c < formula.clauses() && !isRefuted; c++) {
            add(formula, c, givenClauses++);
        }
    }

    private void add(Formula formula, int c, int id) {
        int[] slots = analysis.learnt;
        int width = 0;
        int open = 0;
        for (int p = formula.start(c); p < formula.end(c); p++) {
            int slot = Formula.slot(formula.literal(p));
            if (trail.values[slot] > 0 || lastSeenIn[slot ^ 1] == id + 1) {
                return;
            }
            if (lastSeenIn[slot] != id + 1) {
                lastSeenIn[slot] = id + 1;
                slots[width++] = slot;
                // The watched literals must not be false, so the open ones go to the front.
                if (trail.values[slot] == 0) {
                    slots[width - 1] = slots[open];
                    slots[open++] = slot;
                }
            }
        }
        int clause = trail.add(slots, width, id, 0);
        if (open == 0) {
            refute(clause);
        } else if (open == 1) {
            trail.assign(slots[0], clause);
        }
    }

    /** Searches on, for at most so many further conflicts. */
    public Result solve(long maxConflicts) {
        return solve(maxConflicts, null);
    }

    /** The same within a time too, unless that is null. */
    Result solve(long maxConflicts, @Nullable Duration time) {
        return search(maxConflicts, time, NO_ASSUMPTION);
    }

    /** The same among the models in which a literal is true. */
    Result solveAssuming(int literal, long maxConflicts) {
        backtrack(0);
        return search(maxConflicts, null, Formula.slot(literal));
    }

    private Result search(long maxConflicts, @Nullable Duration time, int assumption) {
        long start = System.nanoTime();
        long before = conflicts;
        for (long step = 1; !isRefuted; step++) {
            int conflict = trail.propagate();
            if (conflict != Trail.NONE) {
                learn(conflict);
            } else if (assumption != NO_ASSUMPTION && trail.values[assumption] < 0) {
                return Result.UNSAT;
            } else if (trail.assigned == phases.length) {
                return Result.SAT;
            } else {
                decide(assumption);
            }
            boolean isLate =
                    time != null && step % STEPS_PER_CLOCK_READING == 0 && System.nanoTime() - start > time.toNanos();
            if (!isRefuted && (isLate || conflicts - before >= maxConflicts)) {
                return Result.UNKNOWN;
            }
        }
        return Result.UNSAT;
    }

    private void decide(int assumption) {
        if (trail.level == 0) {
            analysis.deriveUnits();
            if (learntClauses > learntLimit) {
                reduce();
            }
        }
        if (assumption != NO_ASSUMPTION && trail.values[assumption] == 0) {
            trail.decide(assumption);
            return;
        }
        int variable = order.pop();
        while (trail.values[2 * variable] != 0) {
            variable = order.pop();
        }
        trail.decide(phases[variable]);
    }

    /** Learns a clause, and jumps back to the level at which it is a unit. */
    private void learn(int conflict) {
        if (trail.level == 0) {
            refute(conflict);
            return;
        }
        int now = (int) ++conflicts;
        int id = analysis.analyze(conflict, now);
        int glue = analysis.stampLevels();
        backtrack(analysis.width == 1 ? 0 : trail.levels[analysis.learnt[1] >> 1]);
        int clause = trail.add(analysis.learnt, analysis.width, id, glue);
        trail.arena[clause - Trail.LAST_USED] = now;
        trail.assign(analysis.learnt[0], clause);
        if (glue > KEPT_GLUE) {
            learntClauses++;
        }
        order.decay(ACTIVITY_DECAY);
        if (conflicts >= nextRestart) {
            nextRestart = conflicts + (long) RESTART_UNIT * luby(++restarts + 1);
            backtrack(0);
        } else if (learntClauses > learntLimit) {
            backtrack(0);
        }
    }

    /** 1, 1, 2, 1, 1, 2, 4 and so on. No schedule of restarts is better by more than a constant factor (Luby and others, 1993). */
    private static int luby(int index) {
        int top = Integer.highestOneBit(index);
        return index == 2 * top - 1 ? top : luby(index - top + 1);
    }

    /**
     * Forgets half of the learnt clauses, since each slows propagation down. It keeps those that were lately used, are short, and
     * have a low glue, and each reduction leaves room for a few more.
     */
    private void reduce() {
        long[] ranked = trail.clauses()
                .filter(clause -> trail.arena[clause - Trail.GLUE] > KEPT_GLUE)
                .mapToLong(clause -> (long) Float.floatToIntBits(uselessness(clause)) << 32 | clause)
                .sorted()
                .toArray();
        learntClauses = ranked.length / 2;
        BitSet dropped = new BitSet();
        Arrays.stream(ranked, learntClauses, ranked.length).forEach(key -> dropped.set((int) key));
        trail.forget(dropped);
        learntLimit += LEARNT_LIMIT_STEP;
    }

    private float uselessness(int clause) {
        float width = trail.arena[clause - Trail.WIDTH];
        int age = (int) conflicts - trail.arena[clause - Trail.LAST_USED];
        return width * width * trail.arena[clause - Trail.GLUE] * (LEAST_AGE + age);
    }

    private void backtrack(int level) {
        trail.backtrack(level, order, phases);
    }

    private void refute(int conflict) {
        analysis.deriveEmptyClause(conflict);
        isRefuted = true;
    }

    /** Of all runs so far. */
    public long conflicts() {
        return conflicts;
    }

    /** After a run has ended in SAT. */
    public Assignment model() {
        return Assignment.of(phases.length, variable -> trail.values[Formula.slot(variable)] > 0);
    }

    /**
     * After a run has ended in UNSAT: the lemmas that the refutation needs. It sets a bit for each clause of the core, and refutes
     * any formula that has those clauses, or narrower ones in their place.
     */
    public Formula proof(BitSet core) {
        return proof.trim(phases.length, core);
    }
}
