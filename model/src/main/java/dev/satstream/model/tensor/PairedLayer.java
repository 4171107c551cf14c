package dev.satstream.model.tensor;

/**
 * A layer on the rows of literals that also reads each one's negation. For a literal's inputs p and its negation's n, it gives
 * relu(S (p + n) + D (p − n) + b). It belongs to one {@link Scope}.
 */
public interface PairedLayer {
    /** Several inputs count as one, side by side. Each has the positive literals' rows above the negative ones'. */
    Tensor apply(Tensor... inputs);
}
