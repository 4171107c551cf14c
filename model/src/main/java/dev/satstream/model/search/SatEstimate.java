package dev.satstream.model.search;

import dev.satstream.core.Formula;
import java.util.stream.IntStream;

/**
 * How likely a formula is to be SAT although a search has not solved it, if both labels were equally likely before.
 *
 * <p>The constants are logistic regressions on a pretrained model's searches, on real formulas of 17 families and tiers outside every test
 * split. Most of those searches had 2 to 128 rounds, so the estimate for a longer one is extrapolated.
 * No generated formula had a part, so they know nothing of a generator's artefacts.
 */
public final class SatEstimate {
    // How near a search comes depends on its rule, so a search with a boost has constants of its own.
    private static final Fits PLAIN =
            new Fits(new Fit(-18.73, -1.72, -1.77, 5.17, -4.02, 1.5), new Fit(-3.35, -0.63, -0.69, 0.87, 0.38, 0));
    private static final Fits BOOSTED =
            new Fits(new Fit(-15.12, -1.11, -1.17, 4.07, -4.72, 1.5), new Fit(-3.43, -1.09, -0.78, 0.84, 0.35, 0));
    private static final double BINARY_SHARE = 0.05;
    // A search counts half after so many rounds for each clause. So a short one on a huge formula says nothing.
    private static final double ROUNDS_PER_CLAUSE = 0.01;

    /**
     * By the kind of formula.
     *
     * @param wide for random formulas, in which coming near for their size speaks for SAT
     * @param binary for those with binary clauses. A chain of them can move one violation anywhere, as in an UNSAT miter, so there it never does.
     */
    private record Fits(Fit wide, Fit binary) {}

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
        Fits fits = search.rule.boost() > 0 ? BOOSTED : PLAIN;
        Fit fit = binary < BINARY_SHARE * formula.clauses() ? fits.wide() : fits.binary();
        double rounds = search.totalRounds();
        return fit.logit(search) * rounds / (rounds + ROUNDS_PER_CLAUSE * formula.clauses());
    }
}
