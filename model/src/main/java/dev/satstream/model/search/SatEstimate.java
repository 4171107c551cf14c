package dev.satstream.model.search;

import dev.satstream.core.Formula;
import java.util.stream.IntStream;

/**
 * How likely a formula is to be SAT although a search has not solved it, if both labels were equally likely before.
 *
 * <p>The constants are logistic regressions on a pretrained model's searches of 2 to 1,024 rounds, on real formulas of 17
 * families and tiers outside every test split. No generated formula had a part, so they know nothing of a generator's artefacts.
 */
public final class SatEstimate {
    // In random formulas, coming near for their size speaks for SAT.
    private static final Fit WIDE = new Fit(-18.73, -1.72, -1.77, 5.17, -4.02, 1.5);
    // A chain of binary clauses can move one violation anywhere, as in an UNSAT miter. There it never does.
    private static final Fit BINARY = new Fit(-3.35, -0.63, -0.69, 0.87, 0.38, 0);
    private static final double BINARY_SHARE = 0.05;
    // A search counts half after so many rounds for each clause. So a short one on a huge formula says nothing.
    private static final double ROUNDS_PER_CLAUSE = 0.01;

    /** The weights of four logarithms, and a bound that the logit nears smoothly. */
    private record Fit(
            double intercept, double fewest, double rounds, double clauses, double meanViolated, double bound) {
        double logit(SearchState search) {
            double linear = intercept
                    + fewest * StrictMath.log(search.fewest)
                    + rounds * StrictMath.log(search.totalRounds())
                    + clauses * StrictMath.log(search.formula.clauses())
                    + meanViolated * StrictMath.log(search.meanViolated());
            return Math.min(linear, bound) - StrictMath.log1p(StrictMath.exp(-Math.abs(linear - bound)));
        }
    }

    private SatEstimate() {}

    /** For a search that has taken a round, and has not solved its formula. */
    public static double logit(SearchState search) {
        Formula formula = search.formula;
        long binary = IntStream.range(0, formula.clauses())
                .filter(c -> formula.end(c) - formula.start(c) <= 2)
                .count();
        Fit fit = binary < BINARY_SHARE * formula.clauses() ? WIDE : BINARY;
        double rounds = search.totalRounds();
        return fit.logit(search) * rounds / (rounds + ROUNDS_PER_CLAUSE * formula.clauses());
    }
}
