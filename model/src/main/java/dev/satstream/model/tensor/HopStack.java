package dev.satstream.model.tensor;

import java.util.List;

/** Several hops of messages in a row, within one {@link Scope}. */
public interface HopStack {
    /** The weights of one hop. The matrices are [outputs, inputs], and the others have one row. */
    record Weights(
            Tensor message,
            Tensor sum,
            Tensor hiddenBias,
            Tensor difference,
            Tensor output,
            Tensor outputBias,
            Tensor scale,
            Tensor shift) {
        public List<Tensor> all() {
            return List.of(message, sum, hiddenBias, difference, output, outputBias, scale, shift);
        }
    }

    /**
     * Gives the literals' next states.
     *
     * @param clauses [clauses, width], each one's bias
     * @param multipliers [clauses, 1], the weights of their messages
     */
    Tensor apply(Tensor literals, Tensor clauses, Tensor multipliers);
}
