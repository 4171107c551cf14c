package dev.satstream.model.network;

import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.layers.Layers;
import dev.satstream.model.layers.Layers.Mlp;
import dev.satstream.model.layers.ParameterLayout;
import dev.satstream.model.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * The label's logit, from the last states of the nodes.
 *
 * @param wide whether it reads more than their means. One contradiction decides a label, and a mean hides it in a large formula. So
 *     it also reads their soft maxima, and how many clauses the network's own best assignment is expected to violate.
 */
record Readout(Mlp classify, boolean wide) {
    private static final double SHARPNESS = 2;
    // Fewer violated clauses than this count as none.
    private static final double FLOOR = 0.1;

    /** The states of one kind of node, and what averages the rows of each formula. */
    record Nodes(UnaryOperator<Tensor> mean, Tensor states) {
        /** The logarithm of the mean exponential. Layer normalisation bounds the states, and the shift keeps an empty mean finite. */
        Tensor softMaximum() {
            return mean.apply(states.affine(SHARPNESS, 0).exp())
                    .affine(1, 1e-6)
                    .log()
                    .affine(1 / SHARPNESS, 0);
        }
    }

    /** For so many kinds of node, of width d. */
    static Readout of(ParameterLayout layout, int d, int kinds, boolean wide) {
        return new Readout(
                Mlp.of(layout, "classify", wide ? 2 * kinds * d + 1 : kinds * d, wide ? 2 * d : d, 1, Layers.HEAD_GAIN),
                wide);
    }

    /** [formulas, 1], from assignments as logits [variables, any number]. */
    Tensor apply(LiteralGraph graph, List<Nodes> kinds, Tensor assignments) {
        List<Tensor> pooled = new ArrayList<>();
        kinds.forEach(nodes -> pooled.add(nodes.mean().apply(nodes.states())));
        if (wide) {
            kinds.forEach(nodes -> pooled.add(nodes.softMaximum()));
            pooled.add(logViolated(graph, assignments.detached()));
        }
        return classify.apply(pooled.toArray(Tensor[]::new));
    }

    /** Of the harmonic mean over the assignments, which the best one rules. */
    private static Tensor logViolated(LiteralGraph graph, Tensor assignments) {

        int count = assignments.columns();
        Tensor reciprocals = graph.clauses
                .sum(graph.violation(graph.literalLogits(assignments)))
                .affine(1, FLOOR)
                .reciprocal();
        Tensor mean = graph.scope.filled(1f / count, 1, count);
        return graph.scope.linear(mean, null, false, reciprocals).log().affine(-SHARPNESS, 0);
    }
}
