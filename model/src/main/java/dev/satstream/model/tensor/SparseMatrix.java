package dev.satstream.model.tensor;

/** A constant sparse matrix that belongs to one {@link Scope}. Entries at the same place add up. */
public interface SparseMatrix {
    Tensor matMul(Tensor dense);

    /** The same places with other values, one for each entry. */
    SparseMatrix withValues(float[] values);
}
