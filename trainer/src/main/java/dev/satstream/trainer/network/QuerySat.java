package dev.satstream.trainer.network;

import ai.djl.ndarray.NDArray;
import ai.djl.nn.Activation;
import dev.satstream.trainer.network.Layers.Projection;
import java.util.List;

/** QuerySAT (Ozolins and others): at each step the network tries assignments out, and hears the clause loss's gradient. */
final class QuerySat extends NLocalSat {
    private final Projection query;

    QuerySat(Layout layout, ModelSettings settings) {
        super(layout, settings, settings.width());
        query = Projection.of(layout, "query", settings.width(), settings.width(), 1);
    }

    @Override
    Feedback feedback(Pass pass, LiteralGraph graph, NDArray literals) {
        NDArray logits = query.apply(pass, literals.sub(graph.negated(literals))); // [literals, queries]
        NDArray violation = graph.violation(logits); // [clauses, queries]
        return new Feedback(List.of(violation), List.of(gradient(graph, logits, violation)));
    }

    /**
     * The slope of the summed violation in each literal's logit, in closed form, since DJL cannot differentiate inside
     * a forward pass. Raising a literal eases its own clauses by its chance, and strains those of its negation.
     */
    static NDArray gradient(LiteralGraph graph, NDArray logits, NDArray violation) {
        NDArray eased = Activation.sigmoid(logits).mul(graph.toLiterals.matMul(violation));
        return graph.negated(eased).sub(eased);
    }
}
