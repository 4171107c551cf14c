package dev.satstream.model.stored;

import dev.satstream.model.layers.Layers.Mlp;
import dev.satstream.model.layers.Layers.Norm;
import dev.satstream.model.layers.Layers.Projection;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import java.util.List;

/**
 * norm(state + MLP(state, messages, residual, features)) on each clause, for one pass.
 *
 * <p>A message is M h for a literal's state h, and the MLP's first layer applies some weights W to the sum of a clause's messages. That
 * equals the sum of (W M) h, so W costs nothing once it is folded into the message.
 */
final class ClauseUpdate {
    private final Scope scope;
    private final Mlp mlp;
    private final Norm norm;
    private final Tensor messageWeight;
    private final Tensor otherWeight;

    ClauseUpdate(Scope scope, Projection message, Mlp mlp, Norm norm) {
        this.scope = scope;
        this.mlp = mlp;
        this.norm = norm;
        Tensor hidden = mlp.hidden().weight().in(scope);
        int width = hidden.rows();
        List<Tensor> parts = hidden.splitColumns(width, width, hidden.columns() - 2 * width);
        messageWeight = scope.linear(message.weight().in(scope).transposed(), null, false, parts.get(1));
        otherWeight = parts.get(0).beside(parts.get(2));
    }

    /** What each literal sends to its clauses. */
    Tensor message(LiteralPairs literals) {
        return scope.linear(messageWeight, null, false, literals.rows());
    }

    Tensor apply(Tensor state, Tensor messages, Tensor residual, Tensor features) {
        // The first revision has no weights for the features.
        Tensor[] others = otherWeight.columns() > state.columns() + residual.columns()
                ? new Tensor[] {state, residual, features}
                : new Tensor[] {state, residual};
        return scope.step(() -> {
                    Tensor hidden = scope.addLinear(
                                    messages, otherWeight, mlp.hidden().bias().in(scope), others)
                            .relu();
                    return List.of(norm.apply(mlp.output().addTo(state, hidden)));
                })
                .get(0);
    }
}
