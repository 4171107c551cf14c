package dev.satstream.trainer.network;

import dev.satstream.trainer.engine.Scope;
import dev.satstream.trainer.engine.Tensor;
import dev.satstream.trainer.network.Layers.Mlp;
import dev.satstream.trainer.network.Layers.Projection;
import java.util.List;

/**
 * An MLP on clauses, whose input is a clause's state, the sum of its literals' messages, and further features.
 *
 * <p>A message is M h for a literal's state h, and the first layer applies some weights W to their sum. That equals the sum of
 * (W M) h, so W costs nothing once it is folded into the message.
 */
record ClauseMlp(Mlp mlp, Tensor messageWeight, Tensor otherWeight) {

    /** Derives the weights once for a pass. */
    static ClauseMlp of(Scope scope, Mlp mlp, Projection message, int width) {
        Tensor hidden = mlp.hidden().weight().in(scope);
        List<Tensor> parts = hidden.splitColumns(width, width, hidden.columns() - 2 * width);
        return new ClauseMlp(
                mlp,
                scope.linear(message.weight().in(scope).transposed(), null, false, parts.get(1)),
                scope.concatColumns(parts.get(0), parts.get(2)));
    }

    /** What each literal sends to its clauses. */
    Tensor messages(Scope scope, Tensor literals) {
        return scope.linear(messageWeight, null, false, literals);
    }

    /** The other inputs are the state and then the features. */
    Tensor apply(Scope scope, Tensor messageSums, List<Tensor> others) {
        Tensor own = scope.linear(otherWeight, mlp.hidden().bias().in(scope), false, others.toArray(Tensor[]::new));
        return mlp.output().apply(scope, own.add(messageSums).relu());
    }
}
