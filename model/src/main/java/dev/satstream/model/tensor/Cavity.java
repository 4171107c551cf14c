package dev.satstream.model.tensor;

/**
 * Messages from clauses to literals that leave out what the receiver itself has sent, as in belief propagation. It belongs to one
 * {@link Scope}.
 */
public interface Cavity {
    /**
     * The edges between clauses and literals.
     *
     * @param incidence [clauses, literals], with its entries in the order of the clauses
     * @param damping for each literal the weight on the messages of its binary clauses, and then for each that on the others
     */
    @SuppressWarnings("ArrayRecordComponent") // A hot path, and never compared.
    record Edges(SparsePattern incidence, float[] damping) {
        /** The damping of each edge. */
        public float[] weights() {
            int[] starts = incidence.compressed().starts();
            float[] weights = new float[incidence.entries()];
            for (int c = 0; c < incidence.rows; c++) {
                int first = starts[c + 1] - starts[c] == 2 ? 0 : incidence.columns;
                for (int e = starts[c]; e < starts[c + 1]; e++) {
                    weights[e] = damping[first + incidence.columnOf[e]];
                }
            }
            return weights;
        }
    }

    /** The messages under one set of multipliers. */
    interface Messages {
        /** For each literal, the weighted sum over its clauses of relu(the clause's row + the rows of its other literals). */
        Tensor apply(Tensor literals, Tensor clauses);
    }

    /** The multipliers are [clauses, 1]. They weigh the messages too, and no gradient flows to them. */
    Messages weightedBy(Tensor multipliers);
}
