package dev.satstream.model.tensor;

/** A constant sparse matrix that belongs to one {@link Scope}. Entries at the same place add up. */
public interface SparseMatrix {
    Tensor matMul(Tensor dense);

    /** start + this × dense. */
    Tensor addProduct(Tensor start, Tensor dense);

    /** The product with a vector that is held as a row: [1, columns] to [1, rows]. No gradient flows through it. */
    Tensor timesRow(Tensor row);

    SparseMatrix transposed();
}
