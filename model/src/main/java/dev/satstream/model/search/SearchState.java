package dev.satstream.model.search;

import dev.satstream.core.Formula;
import dev.satstream.core.score.Multipliers;
import dev.satstream.core.score.Prediction;
import dev.satstream.model.graph.GraphBatch;
import java.util.Arrays;

/** The state of the search on one formula: the best assignment so far, and a Lagrange multiplier for each clause. */
public final class SearchState {
    public static final int CLAUSE_FEATURES = 3;

    public final Formula formula;
    final SearchRule rule;
    // Of this start and those before it, which were as long.
    private final int starts;
    final float[] multipliers;
    // Of each clause, under the last round's assignment.
    final int[] trueLiterals;
    // The logits of the round that violated the fewest clauses.
    final float[] best;
    // The slot of each literal occurrence, and by slot whether the present round makes the literal true.
    private final int[] slots;
    private final int[] isTrue;
    int rounds;
    int fewest = Integer.MAX_VALUE;
    double leastExpected;
    // The sum over the rounds, which decays as the multipliers do.
    double violatedLately;
    boolean diverged;

    public SearchState(Formula formula, SearchRule rule, int starts) {
        this.formula = formula;
        this.rule = rule;
        this.starts = starts;
        trueLiterals = new int[formula.clauses()];
        // Before the first round no clause counts as violated or critical.
        Arrays.fill(trueLiterals, 2);
        multipliers = GraphBatch.ones(formula.clauses());
        best = new float[formula.variables()];
        leastExpected = formula.clauses();
        slots = new int[formula.literals()];
        for (int p = 0; p < slots.length; p++) {
            slots[p] = Formula.slot(formula.literal(p));
        }
        isTrue = new int[2 * formula.variables()];
    }

    /** Takes one round's logits for the whole batch. This formula's begin at index {@code first}. */
    void observe(float[] logits, int first) {
        for (int v = 0; v < best.length; v++) {
            diverged |= !Float.isFinite(logits[first + v]);
            isTrue[2 * v] = logits[first + v] > 0 ? 1 : 0;
            isTrue[2 * v + 1] = 1 - isTrue[2 * v];
        }
        int violated = 0;
        for (int c = 0, p = 0; c < multipliers.length; c++) {
            int holds = 0;
            // Without a branch, since whether a literal is true cannot be predicted.
            for (int end = formula.end(c); p < end; p++) {
                holds += isTrue[slots[p]];
            }
            violated += holds == 0 ? 1 : 0;
            trueLiterals[c] = holds;
        }
        Multipliers growth = rule.after(violated);
        for (int c = 0; c < multipliers.length; c++) {
            multipliers[c] = growth.next(multipliers[c], trueLiterals[c] == 0);
        }
        violatedLately = (1 - growth.decay()) * violatedLately + violated;
        if (rule.withExpectation()) {
            leastExpected = Math.min(leastExpected, expectedViolations(logits, first));
        }
        if (violated < fewest) {
            fewest = violated;
            System.arraycopy(logits, first, best, 0, best.length);
        }
        rounds++;
    }

    private double expectedViolations(float[] logits, int first) {
        float[] probabilityFalse = new float[isTrue.length];
        for (int v = 0; v < best.length; v++) {
            probabilityFalse[2 * v + 1] = (float) Prediction.probabilityOf(logits[first + v]);
            probabilityFalse[2 * v] = 1 - probabilityFalse[2 * v + 1];
        }
        double expected = 0;
        for (int c = 0; c < multipliers.length; c++) {
            float violation = 1;
            for (int p = formula.start(c); p < formula.end(c); p++) {
                violation *= probabilityFalse[slots[p]];
            }
            expected += violation;
        }
        return expected;
    }

    /** Whether any round's logits were NaN or infinite. */
    public boolean hasDiverged() {
        return diverged;
    }

    public boolean isSolved() {
        return fewest == 0;
    }

    /** The clauses that the best assignment violates. */
    public int fewest() {
        return fewest;
    }

    /** Of all starts together. */
    double totalRounds() {
        return (double) starts * rounds;
    }

    public double leastExpected() {
        return leastExpected;
    }

    /** How far a clause's multiplier is above 1. */
    public double excess(int clause) {
        return multipliers[clause] - 1;
    }

    public double totalExcess() {
        double total = 0;
        for (int c = 0; c < multipliers.length; c++) {
            total += excess(c);
        }
        return total;
    }

    /** The clauses violated in a round, as a mean in which late rounds count most. */
    double meanViolated() {
        double decay = rule.multipliers().decay();
        return violatedLately * decay / (1 - StrictMath.pow(1 - decay, rounds));
    }

    /** The logits of the best assignment, from variable 1 up: the live array. */
    public float[] bestLogits() {
        return best;
    }
}
