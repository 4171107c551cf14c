package dev.satstream.model.search;

import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.tensor.Tensor;
import java.util.List;

/**
 * How likely a formula is to be SAT although a search has not solved it, if both labels were equally likely before.
 *
 * <p>The constants are logistic regressions on a pretrained model's searches, on real formulas of 17 families and tiers outside every test
 * split. Most of those searches had 2 to 128 rounds, so the estimate for a longer one is extrapolated.
 * No generated formula had a part, so they know nothing of a generator's artefacts.
 */
public final class SatEstimate {
    // For random formulas, in which coming near for their size speaks for SAT.
    private static final Fit WIDE = new Fit(
            /* intercept= */ -15.12,
            /* fewest= */ -1.11,
            /* rounds= */ -1.17,
            /* clauses= */ 4.07,
            /* meanViolated= */ -4.72,
            /* bound= */ 1.5);
    // A chain of binary clauses can move one violation anywhere, as in an UNSAT miter, so there coming near never does.
    private static final Fit BINARY = new Fit(
            /* intercept= */ -3.43,
            /* fewest= */ -1.09,
            /* rounds= */ -0.78,
            /* clauses= */ 0.84,
            /* meanViolated= */ 0.35,
            /* bound= */ 0);
    // The same two for the search of a training step, whose multipliers have no boost.
    private static final Fit WIDE_IN_TRAINING = new Fit(-18.73, -1.72, -1.77, 5.17, -4.02, 1.5);
    private static final Fit BINARY_IN_TRAINING = new Fit(-3.35, -0.63, -0.69, 0.87, 0.38, 0);
    private static final double BINARY_SHARE = 0.05;
    // A search counts half after so many rounds for each clause. So a short one on a huge formula says nothing.
    private static final double ROUNDS_PER_CLAUSE = 0.01;

    /** The weights of four logarithms, and a bound that the logit nears smoothly. */
    private record Fit(
            double intercept, double fewest, double rounds, double clauses, double meanViolated, double bound) {}

    private SatEstimate() {}

    /** [1, formulas], for a search that has taken a round. It is 0 for a formula that is solved. */
    public static Tensor logits(Search search) {
        List<Tensor> constants = constants(search);
        Tensor linear = constants
                .get(0)
                .add(constants.get(1).mul(search.fewest().atLeast(1).log()))
                .add(constants.get(2).mul(search.meanViolated().atLeast(1).log()));
        Tensor bound = constants.get(3);
        return bound.sub(bound.sub(linear).softplus()).mul(constants.get(4)).mul(search.isUnsolved());
    }

    /**
     * Five rows that do not depend on how the search went: the terms of the fit that are known, the weights of the other two, the
     * bound, and how much a search of this length counts.
     */
    private static List<Tensor> constants(Search search) {
        GraphBatch batch = search.graph.batch;
        Fit wide = search.rule.boost() > 0 ? WIDE : WIDE_IN_TRAINING;
        Fit binary = search.rule.boost() > 0 ? BINARY : BINARY_IN_TRAINING;
        double rounds = search.totalRounds();
        double logRounds = StrictMath.log(rounds);
        int size = batch.size();
        float[] rows = new float[5 * size];
        for (int f = 0; f < size; f++) {
            int clauses = Math.max(1, batch.formulas.get(f).clauses());
            Fit fit = batch.shortClauses[f] < BINARY_SHARE * clauses ? wide : binary;
            rows[f] = (float) (fit.intercept + fit.rounds * logRounds + fit.clauses * StrictMath.log(clauses));
            rows[size + f] = (float) fit.fewest;
            rows[2 * size + f] = (float) fit.meanViolated;
            rows[3 * size + f] = (float) fit.bound;
            rows[4 * size + f] = (float) (rounds / (rounds + ROUNDS_PER_CLAUSE * clauses));
        }
        return search.graph.scope.constant(rows, 5, size).splitRows(1, 1, 1, 1, 1);
    }
}
