package dev.satstream.model.stored;

import dev.satstream.model.layers.Layers.Mlp;
import dev.satstream.model.layers.Layers.Norm;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import java.util.List;

/**
 * norm(state + MLP(state, the negation's state, messages, the negation's messages)) on each literal, for one pass.
 *
 * <p>A variable's two literals have the same inputs p and n in swapped order. With weights A for a literal's own inputs
 * and B for its negation's, the first layer is (A + B)/2 (p + n) ± (A − B)/2 (p − n), which takes half the products.
 */
final class LiteralUpdate {
    private final Scope scope;
    private final Mlp mlp;
    private final Norm norm;
    private final Tensor sumWeight;
    private final Tensor differenceWeight;

    LiteralUpdate(Scope scope, Mlp mlp, Norm norm) {
        this.scope = scope;
        this.mlp = mlp;
        this.norm = norm;
        Tensor hidden = mlp.hidden().weight().in(scope);
        int width = hidden.rows();
        int messageWidth = hidden.columns() / 2 - width;
        List<Tensor> parts = hidden.splitColumns(width, width, messageWidth, messageWidth);
        Tensor own = parts.get(0).beside(parts.get(2)).affine(0.5, 0);
        Tensor negation = parts.get(1).beside(parts.get(3)).affine(0.5, 0);
        sumWeight = own.add(negation);
        differenceWeight = own.sub(negation);
    }

    Tensor apply(LiteralPairs state, Tensor clauseMessages) {
        LiteralPairs messages = LiteralPairs.of(clauseMessages);
        Tensor shared = scope.linear(sumWeight, mlp.hidden().bias().in(scope), false, state.sum(), messages.sum());
        Tensor signed = scope.linear(differenceWeight, null, false, state.difference(), messages.difference());
        return norm.apply(mlp.output().addTo(state.rows(), scope.stackSumAndDifference(shared, signed, true)));
    }
}
