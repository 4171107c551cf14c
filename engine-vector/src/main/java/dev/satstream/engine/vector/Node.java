package dev.satstream.engine.vector;

import dev.satstream.engine.vector.kernel.Elementwise;
import dev.satstream.engine.vector.kernel.Matrix;
import org.jspecify.annotations.Nullable;

/** A value of the computation graph, and the gradient that has reached it so far. */
final class Node {
    final Matrix value;
    final boolean needsGradient;
    /** Whether the backward pass reads the value. */
    boolean saved;

    private final @Nullable Node viewed;
    private @Nullable Matrix gradient;
    // For a weight matrix. Products want it as [inputs, outputs], and they collect its gradient in that form too.
    private volatile @Nullable Matrix transposed;
    private @Nullable Matrix transposedGradient;

    /** A view names the node that owns its memory. */
    Node(Matrix value, boolean needsGradient, @Nullable Node viewed) {
        this.viewed = viewed;
        this.value = value;
        this.needsGradient = needsGradient;
    }

    /** Its gradient is in no arena, since it adds up over several passes. */
    static Node parameter(Matrix value, boolean needsGradient) {
        Node node = new Node(value, needsGradient, null);
        node.gradient = needsGradient ? Matrix.zeros(value.rows(), value.columns()) : null;
        return node;
    }

    Node owner() {
        return viewed == null ? this : viewed;
    }

    /** The gradient, to be added to. */
    Matrix gradient(Arena arena) {
        if (gradient == null) {
            gradient = arena.take(value.rows(), value.columns()).clear();
        }
        return gradient;
    }

    /** The gradient so far; null if there is none yet, which spares a product from starting at zeros. */
    @Nullable
    Matrix gradientSoFar() {
        return gradient;
    }

    /** Takes over a matrix as the gradient, or adds it and releases it. */
    void absorb(Matrix more, Arena arena) {
        if (needsGradient && gradient == null) {
            gradient = more;
            return;
        }
        add(more, 1, arena);
        arena.release(more);
    }

    void add(Matrix more, float scale, Arena arena) {
        if (!needsGradient) {
            return;
        }
        if (gradient == null) {
            gradient = arena.take(more.rows(), more.columns());
            Elementwise.affine(more, scale, 0, gradient);
        } else {
            Elementwise.addScaled(gradient, scale, more, gradient);
        }
    }

    /** Two threads may both compute it, with the same result. */
    Matrix transposed() {
        Matrix known = transposed;
        if (known == null || !known.isAligned()) {
            known = Matrix.zeros(value.columns(), value.rows()).addTransposed(value);
            transposed = known;
        }
        return known;
    }

    Matrix transposedGradient() {
        if (transposedGradient == null) {
            transposedGradient = Matrix.zeros(value.columns(), value.rows());
        }
        return transposedGradient;
    }

    /** The whole gradient, once every use of this node has added to it; null if the loss does not depend on it. */
    @Nullable
    Matrix finalGradient(Arena arena) {
        if (transposedGradient != null) {
            gradient(arena).addTransposed(transposedGradient);
            transposedGradient = null;
        }
        return gradient;
    }
}
