package dev.satstream.model.search;

import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.tensor.Tensor;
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

    /** [variables, 1]. */
    public static Tensor logits(Search search) {
        LiteralGraph graph = search.graph;
        Tensor ofClauses = search.excess();
        int variables = graph.batch.variables;
        List<Tensor> bySign = graph.incidence.transposed().timesRow(ofClauses).splitColumns(variables, variables);
        Tensor ofVariables = bySign.get(0).add(bySign.get(1));
        Tensor raised = graph.clauses.sumOfRow(ofClauses.affine(1, -FLOOR).isPositive());
        Tensor spread = raised.atLeast(1).div(graph.clauses.counts().atLeast(1));
        Tensor shared = search.fewest()
                .atLeast(1)
                .log()
                .affine(VIOLATED_WEIGHT, INTERCEPT)
                .add(spread.log().affine(SPREAD_WEIGHT, 0));
        return graph.variables
                .overMean(ofVariables)
                .affine(1, FLOOR)
                .log()
                .affine(EXCESS_WEIGHT, 0)
                .add(graph.variables.spread(shared))
                .transposed();
    }
}
