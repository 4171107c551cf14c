package dev.satstream.model.tensor;

import java.util.List;

/** A matrix of floats that belongs to one {@link Scope}. Operations on two tensors need equal shapes. */
public interface Tensor {
    Scope scope();

    int rows();

    int columns();

    Tensor add(Tensor other);

    Tensor sub(Tensor other);

    Tensor mul(Tensor other);

    Tensor div(Tensor other);

    /** scale x + shift. */
    Tensor affine(double scale, double shift);

    default Tensor neg() {
        return affine(-1, 0);
    }

    default Tensor oneMinus() {
        return affine(-1, 1);
    }

    /** The columns of this tensor, and then those of the other. */
    default Tensor beside(Tensor other) {
        return scope().concatColumns(this, other);
    }

    default Tensor reciprocal() {
        return scope().ones(rows(), columns()).div(this);
    }

    /** The greater of each element and the bound. */
    default Tensor atLeast(double bound) {
        return affine(1, -bound).relu().affine(1, bound);
    }

    /** The lesser of each element and the bound. */
    default Tensor atMost(double bound) {
        return affine(-1, bound).relu().affine(-1, bound);
    }

    Tensor sqrt();

    Tensor relu();

    Tensor sigmoid();

    Tensor tanh();

    Tensor softplus();

    Tensor exp();

    Tensor log();

    Tensor transposed();

    /** The same elements, through which no gradient flows. */
    Tensor detached();

    /** The same elements, through which only a share of the gradient flows. */
    Tensor withGradientTimes(float share);

    /** 1 where an element is above 0, and else 0, with no gradient. */
    Tensor isPositive();

    /** The sum of all elements, as [1, 1]. */
    Tensor sum();

    /**
     * Many small matrix products at once, with no gradient. Both tensors are stacks of so many equal blocks of rows, and each block
     * of this one is multiplied by that of the other, or by its transpose.
     */
    Tensor timesBlocks(Tensor other, int blocks, boolean transposed);

    /** Consecutive parts with these numbers of rows. */
    List<Tensor> splitRows(int... sizes);

    /** Consecutive parts with these numbers of columns. */
    List<Tensor> splitColumns(int... sizes);

    /** The elements, row by row. */
    float[] toArray();
}
