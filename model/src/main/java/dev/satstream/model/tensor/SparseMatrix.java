package dev.satstream.model.tensor;

/** A constant sparse matrix that belongs to one {@link Scope}. Entries at the same place add up. */
public interface SparseMatrix {
    Tensor matMul(Tensor dense);

    /** start + this × dense. */
    default Tensor addProduct(Tensor start, Tensor dense) {
        return start.add(matMul(dense));
    }

    SparseMatrix transposed();

    /** The same places with other values, one for each entry. */
    SparseMatrix withValues(float[] values);
}
