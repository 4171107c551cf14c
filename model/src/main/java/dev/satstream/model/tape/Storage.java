package dev.satstream.model.tape;

/** Rows of floats in an engine's own memory. */
public interface Storage<M> {
    int rows();

    int columns();

    /** A view of some rows. */
    M rowRange(int first, int count);

    /** How many rows to take through several kernels at a time. */
    int blockRows();

    /** False once the memory has been moved to where it is slower to read, so that a fresh copy is better. */
    default boolean isAligned() {
        return true;
    }
}
