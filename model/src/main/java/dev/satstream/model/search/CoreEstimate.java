package dev.satstream.model.search;

import dev.satstream.core.Formula;
import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.tensor.Tensor;
import java.util.Arrays;
import java.util.List;

/**
 * Reads an unsatisfiable core off the multipliers of a search. Every assignment violates a clause of each core, so the multipliers
 * gather there.
 *
 * <p>The ranking of the variables is the search's alone. The constants only turn it into probabilities. They are a logistic regression
 * on the valid splits of easy sr, 3-sat, ca, ps and k-domset.
 */
public final class CoreEstimate {
    private static final double INTERCEPT = 1.5;
    private static final double EXCESS_WEIGHT = 1.5;
    // Several violated clauses suggest several cores, and a proof needs only one of them.
    private static final double VIOLATED_WEIGHT = -1.5;
    // The fewer clauses the search struggles with, the surer each of them is.
    private static final double SPREAD_WEIGHT = -1.75;
    // An excess below this counts as none.
    private static final double FLOOR = 0.05;

    private CoreEstimate() {}

    /** [variables, 1], from the searches on the graph's formulas. */
    public static Tensor logits(List<SearchState> searches, LiteralGraph graph) {
        float[] logits = new float[graph.batch.variables];
        for (int f = 0; f < searches.size(); f++) {
            write(searches.get(f), logits, graph.batch.firstVariable[f]);
        }
        return graph.scope.constant(logits, logits.length, 1);
    }

    private static void write(SearchState search, float[] logits, int first) {
        Formula formula = search.formula;
        float[] multipliers = search.multipliers;
        // For each variable, how far the multipliers of its clauses are above 1.
        double[] excess = new double[formula.variables()];
        int raised = 0;
        for (int c = 0; c < formula.clauses(); c++) {
            raised += multipliers[c] - 1 > FLOOR ? 1 : 0;
            for (int p = formula.start(c); p < formula.end(c); p++) {
                excess[Math.abs(formula.literal(p)) - 1] += multipliers[c] - 1;
            }
        }
        double mean =
                Math.max(Double.MIN_NORMAL, Arrays.stream(excess).average().orElse(0));
        double shared = INTERCEPT
                + VIOLATED_WEIGHT * Math.log(Math.max(1, search.fewest))
                + SPREAD_WEIGHT * Math.log(Math.max(1, raised) / (double) Math.max(1, formula.clauses()));
        for (int v = 0; v < excess.length; v++) {
            logits[first + v] = (float) (shared + EXCESS_WEIGHT * Math.log(FLOOR + excess[v] / mean));
        }
    }
}
