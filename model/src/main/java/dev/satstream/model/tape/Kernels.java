package dev.satstream.model.tape;

import dev.satstream.model.tensor.Cavity;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.SparsePattern;
import dev.satstream.model.tensor.Tensor;
import org.jspecify.annotations.Nullable;

/**
 * All that an engine has to compute. The last matrix is the result unless it is said otherwise, and an operation on each element
 * may write it over an input. Kernels take effect in the order of the calls.
 */
public interface Kernels<M extends Storage<M>> {
    /** A function of each element. {@code STEP} is 1 above 0, and else 0. */
    enum Activation {
        SIGMOID,
        TANH,
        SOFTPLUS,
        EXP,
        LOG,
        SQRT,
        STEP
    }

    /** A sparse matrix A, in the engine's own form. */
    interface Sparse<M> {
        /** out = start + A x. The start is out itself, another matrix of its shape, or null for zeros. */
        void multiply(M x, @Nullable M start, M out);

        /** As {@link SparseMatrix#timesRow}. */
        void multiplyRow(M row, M out);
    }

    /** The messages of a {@link Cavity}, from the literals' rows x and the clauses' own rows. */
    interface CavitySums<M> {
        void forward(M x, M own, M multipliers, M out);

        /** Adds to dx and dOwn. */
        void backward(M x, M own, M multipliers, M dy, M dx, M dOwn);
    }

    /** The backward pass of one layer normalisation. */
    interface NormGradient<M> {
        /** Turns dy into dx in place, and adds to the other two. */
        void apply(M dy, M dScale, M dShift);
    }

    /** From elements that are given row by row, from an index on. */
    void load(float[] values, int from, M out);

    float[] store(M x);

    void fill(float value, M out);

    /** out = scale x + shift. */
    void affine(M x, float scale, float shift, M out);

    /** out = a + scale b. */
    void addScaled(M a, float scale, M b, M out);

    void multiply(M a, M b, M out);

    /** out += a b, for each element. */
    void addProduct(M a, M b, M out);

    void divide(M a, M b, M out);

    /** The result of {@code SOFTPLUS} may not be written over x. */
    void apply(Activation function, M x, M out);

    /** out = 0 where the gate is at most 0, and else x. So a NaN gets through. */
    void keepWherePositive(M gate, M x, M out);

    /** sum = a + b and difference = a − b, each with a ReLU if asked. */
    void sumAndDifference(M a, M b, boolean relu, M sum, M difference);

    /** May set the tiniest elements of a gradient to 0, where the hardware is slow on subnormal numbers. */
    default void flush(M dy) {}

    /** out = xᵀ. */
    void transpose(M x, M out);

    /** out += xᵀ. */
    void addTransposed(M x, M out);

    /** It may overwrite what follows the columns in each row, so a row is filled from left to right. */
    void copyColumns(M x, int from, int count, M out, int to);

    void addColumns(M x, int from, int count, M out, int to);

    /** Adds one row to every row of out. */
    void addToEachRow(M row, M out);

    /** Adds the one element of a [1, 1] matrix to every element of out. */
    void addToAll(M one, M out);

    /** The sum of all elements, as [1, 1]. */
    void sum(M x, M out);

    /** Adds every row of x to the one row of a gradient, which may be read only after {@link #settle}. */
    void addUp(M x, M gradient);

    /** gradient += Aᵀ B, which may be read only after {@link #settle}. */
    void addTransposedProduct(M a, M b, M gradient);

    /** Completes the sums into a gradient. An engine may put off their last step, and take it once for all uses of a weight. */
    default void settle(M gradient) {}

    /**
     * C = start + A B', where B' is as many of B's columns as C has.
     *
     * @param start C itself, another matrix of its shape, one row for all rows, or null for zeros
     */
    void product(M a, M b, int firstColumn, @Nullable M start, M c);

    /** As {@link Tensor#timesBlocks}. */
    void blockProducts(M a, M b, int blocks, boolean transposed, M c);

    NormGradient<M> layerNorm(M x, M scale, M shift, M out);

    Sparse<M> sparse(SparsePattern pattern, float @Nullable [] values);

    CavitySums<M> cavity(Cavity.Edges edges);
}
