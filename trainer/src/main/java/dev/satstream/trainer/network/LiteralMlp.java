package dev.satstream.trainer.network;

import dev.satstream.trainer.engine.Scope;
import dev.satstream.trainer.engine.Tensor;
import dev.satstream.trainer.network.Layers.Mlp;
import java.util.List;

/**
 * An MLP on literals, whose input is a literal's state and its negation's, and then its messages and its negation's.
 *
 * <p>A variable's two literals have the same inputs p and n in swapped order. With weights A for a literal's own inputs
 * and B for its negation's, the first layer is (A + B)/2 (p + n) ± (A − B)/2 (p − n), which takes half the products.
 */
record LiteralMlp(Mlp mlp, Tensor sumWeight, Tensor differenceWeight) {

    /** Derives the weights once for a pass. */
    static LiteralMlp of(Scope scope, Mlp mlp, int stateWidth, int messageWidth) {
        List<Tensor> parts =
                mlp.hidden().weight().in(scope).splitColumns(stateWidth, stateWidth, messageWidth, messageWidth);
        Tensor own = scope.concatColumns(parts.get(0), parts.get(2)).affine(0.5, 0);
        Tensor negation = scope.concatColumns(parts.get(1), parts.get(3)).affine(0.5, 0);
        return new LiteralMlp(mlp, own.add(negation), own.sub(negation));
    }

    /** The state comes as the sum and the difference of each variable's two literals, which the caller has already. */
    Tensor apply(Scope scope, List<Tensor> state, Tensor literalMessages) {
        List<Tensor> messages = scope.sumAndDifferenceOfHalves(literalMessages);
        Tensor shared = scope.linear(sumWeight, mlp.hidden().bias().in(scope), false, state.get(0), messages.get(0));
        Tensor signed = scope.linear(differenceWeight, null, false, state.get(1), messages.get(1));
        return mlp.output().apply(scope, scope.sumOverDifference(shared, signed, true));
    }
}
