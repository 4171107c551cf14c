package dev.satstream.model.tape;

import org.jspecify.annotations.Nullable;

/** A value of the computation graph, and the gradient that has reached it so far. */
public final class Node<M extends Storage<M>> {
    final M value;
    final boolean needsGradient;
    /** Whether the backward pass reads the value. */
    boolean saved;

    @Nullable
    M gradient;
    // For a weight matrix. Products want it as [inputs, outputs], and they collect its gradient in that form too.
    volatile @Nullable M transposed;

    @Nullable
    M transposedGradient;

    private final @Nullable Node<M> viewed;

    /** A view names the node that owns its memory. */
    Node(M value, boolean needsGradient, @Nullable Node<M> viewed) {
        this.viewed = viewed;
        this.value = value;
        this.needsGradient = needsGradient;
    }

    /** A weight tensor. Its gradient is null where none is wanted, and else adds up over any number of passes. */
    public static <M extends Storage<M>> Node<M> parameter(M value, @Nullable M gradient) {
        Node<M> node = new Node<>(value, gradient != null, null);
        node.gradient = gradient;
        return node;
    }

    Node<M> owner() {
        return viewed == null ? this : viewed;
    }
}
