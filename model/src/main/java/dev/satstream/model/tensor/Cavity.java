package dev.satstream.model.tensor;

/**
 * Messages from clauses to literals that leave out what the receiver itself has sent, as in belief propagation. It belongs to one
 * {@link Scope}.
 */
public interface Cavity {
    /**
     * The edges between clauses and literals. The arrays have one element for each, and go through the clauses in order.
     *
     * @param weights on the message along each edge
     */
    @SuppressWarnings("ArrayRecordComponent") // A hot path, and never compared.
    record Edges(int[] clauseOf, int[] literalOf, float[] weights, int clauses, int literals) {}

    /** The messages under one set of multipliers. */
    interface Messages {
        /** For each literal, the weighted sum over its clauses of relu(the clause's row + the rows of its other literals). */
        Tensor apply(Tensor literals, Tensor clauses);
    }

    /** The multipliers are [clauses, 1]. They weigh the messages too, and no gradient flows to them. */
    Messages weightedBy(Tensor multipliers);
}
