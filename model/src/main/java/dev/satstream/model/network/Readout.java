package dev.satstream.model.network;

import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.network.Layers.Mlp;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;

/**
 * The label's logit, from the last states of the variables and the slacks.
 *
 * @param wide whether it reads more than their means. One contradiction decides a label, and a mean hides it in a large formula. So
 *     it also reads their soft maxima, and how many clauses the network's own assignment is expected to violate.
 */
record Readout(Mlp classify, boolean wide) {
    private static final double SHARPNESS = 2;
    // Fewer violated clauses than this count as none.
    private static final double FLOOR = 0.1;

    static Readout of(ParameterLayout layout, int d, boolean wide) {
        return new Readout(
                Mlp.of(layout, "classify", wide ? 4 * d + 1 : 2 * d, wide ? 2 * d : d, 1, Layers.HEAD_GAIN), wide);
    }

    /** [formulas, 1]. */
    Tensor apply(LiteralGraph graph, Tensor variables, Tensor slacks, Tensor assignment) {
        GraphBatch batch = graph.batch;
        SparseMatrix ofVariables = batch.pooling(graph.scope, batch.firstVariable, batch.variables, true);
        SparseMatrix ofSlacks = batch.pooling(graph.scope, batch.firstClause, batch.clauses, true);
        List<Tensor> pooled = new ArrayList<>(List.of(ofVariables.matMul(variables), ofSlacks.matMul(slacks)));
        if (wide) {
            pooled.add(softMaximum(ofVariables, variables));
            pooled.add(softMaximum(ofSlacks, slacks));
            pooled.add(batch.pooling(graph.scope, batch.firstClause, batch.clauses, false)
                    .matMul(graph.violation(graph.literalLogits(assignment)))
                    .affine(1, FLOOR)
                    .log()
                    .affine(SHARPNESS, 0)
                    .detached());
        }
        return classify.apply(pooled.toArray(Tensor[]::new));
    }

    /** The logarithm of the mean exponential. Layer normalisation bounds the states, and the shift keeps an empty mean finite. */
    private static Tensor softMaximum(SparseMatrix mean, Tensor states) {
        return mean.matMul(states.affine(SHARPNESS, 0).exp())
                .affine(1, 1e-6)
                .log()
                .affine(1 / SHARPNESS, 0);
    }
}
