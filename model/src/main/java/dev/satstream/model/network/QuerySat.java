package dev.satstream.model.network;

import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.layers.Layers;
import dev.satstream.model.layers.Layers.Projection;
import dev.satstream.model.layers.ParameterLayout;
import dev.satstream.model.tensor.Tensor;
import java.util.List;

/** QuerySAT (Ozolins and others): each step proposes trial assignments, and gets their clause loss and its gradient as input. */
final class QuerySat extends NLocalSat {
    private final Projection query;

    QuerySat(ParameterLayout layout, ModelSettings settings) {
        super(layout, settings, settings.width());
        query = Projection.of(layout, "query", settings.width(), settings.width(), Layers.UNIT_GAIN);
    }

    @Override
    Feedback feedback(LiteralGraph graph, Tensor literals) {
        Tensor logits = graph.literalLogits(query.apply(graph.difference(literals))); // [literals, queries]
        Tensor violation = graph.violation(logits); // [clauses, queries]
        return new Feedback(List.of(violation), List.of(gradient(graph, logits, violation)));
    }

    /**
     * The gradient of the summed violation with respect to each literal's logit. It is in closed form, since DJL cannot
     * differentiate inside a forward pass. Raising a logit lowers the violation of the literal's own clauses, in
     * proportion to its probability, and raises that of its negation's clauses.
     */
    static Tensor gradient(LiteralGraph graph, Tensor logits, Tensor violation) {
        Tensor ownClauses = logits.sigmoid().mul(graph.toLiterals(violation));
        return graph.negated(ownClauses).sub(ownClauses);
    }
}
