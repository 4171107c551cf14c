package dev.satstream.model.tape;

import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The memory of one pass, and the derivatives that its backward pass will run. It releases the matrices, so that an
 * operation states only its formulas.
 */
public final class Tape<M extends Storage<M>> {
    /** Once the derivative has run, the gradient goes to the heir, or is released if there is none. */
    private record Entry<M extends Storage<M>>(
            Node<M> node, Consumer<M> derivative, @Nullable Node<M> heir) {}

    final Kernels<M> kernels;
    final Arena<M> arena;
    private final boolean gradients;
    private final List<Entry<M>> entries = new ArrayList<>();
    // What the steps that are under way have computed, which their ends release.
    private final List<Node<M>> temporaries = new ArrayList<>();
    private boolean paused;

    public Tape(Kernels<M> kernels, Arena<M> arena, boolean gradients) {
        this.kernels = kernels;
        this.arena = arena;
        this.gradients = gradients;
    }

    @SuppressWarnings("unchecked") // A tensor belongs to one scope, and so to one type of matrix.
    Node<M> node(Tensor tensor) {
        return ((TapeTensor<M>) tensor).node();
    }

    public M value(Tensor tensor) {
        return node(tensor).value;
    }

    boolean isRecording() {
        return gradients && !paused;
    }

    /** Keeps a value that a derivative reads. */
    public Tensor save(Tensor tensor) {
        node(tensor).owner().saved |= isRecording();
        return tensor;
    }

    Node<M> record(M value, Consumer<M> derivative, @Nullable Node<M> heir, Tensor... inputs) {
        boolean needsGradient = heir != null && heir.needsGradient;
        for (Tensor input : inputs) {
            needsGradient |= node(input).needsGradient;
        }
        Node<M> node = new Node<>(value, needsGradient && !paused, null);
        temporaries.add(node);
        return enter(node, derivative, heir);
    }

    /** A result that is some rows of another's value. */
    Node<M> view(Node<M> whole, M rows, Consumer<M> derivative) {
        return enter(new Node<>(rows, whole.needsGradient && !paused, whole.owner()), derivative, null);
    }

    private Node<M> enter(Node<M> node, Consumer<M> derivative, @Nullable Node<M> heir) {
        if (node.needsGradient) {
            entries.add(new Entry<>(node, derivative, heir));
        }
        return node;
    }

    /** An input's gradient so far, to be added to. */
    public M gradientOf(Tensor input) {
        return gradientOf(node(input));
    }

    private M gradientOf(Node<M> node) {
        if (node.gradient == null) {
            M zeros = arena.take(node.value.rows(), node.value.columns());
            kernels.fill(0, zeros);
            node.gradient = zeros;
        }
        return node.gradient;
    }

    /** Adds a multiple of a matrix to an input's gradient. */
    void addGradient(Tensor input, float scale, M more) {
        accumulate(input, (soFar, dx) -> {
            if (soFar == null) {
                kernels.affine(more, scale, 0, dx);
            } else {
                kernels.addScaled(soFar, scale, more, dx);
            }
        });
    }

    /** Adds to an input's gradient what the formula writes into a blank matrix of its shape. */
    void addGradient(Tensor input, Consumer<M> formula) {
        if (node(input).needsGradient) {
            M more = arena.take(input.rows(), input.columns());
            formula.accept(more);
            absorb(node(input), more);
        }
    }

    /**
     * The formula gets an input's gradient so far, and the matrix to write their sum to. The first is null if there is none yet, which
     * spares a product from starting at zeros.
     */
    void accumulate(Tensor input, BiConsumer<@Nullable M, M> formula) {
        M soFar = node(input).gradient;
        if (soFar == null) {
            addGradient(input, dx -> formula.accept(null, dx));
        } else {
            formula.accept(soFar, soFar);
        }
    }

    /** Takes over a matrix as the gradient, or adds it and releases it. */
    private void absorb(Node<M> node, M more) {
        M soFar = node.gradient;
        if (node.needsGradient && soFar == null) {
            node.gradient = more;
            return;
        }
        if (node.needsGradient && soFar != null) {
            kernels.addScaled(soFar, 1, more, soFar);
        }
        arena.release(more);
    }

    /** A weight matrix as [inputs, outputs]. Two threads may both compute it, with the same result. */
    M transposed(Tensor weight) {
        M known = node(weight).transposed;
        if (known == null || !known.isAligned()) {
            known = arena.lasting(weight.columns(), weight.rows());
            kernels.transpose(value(weight), known);
            node(weight).transposed = known;
        }
        return known;
    }

    /** Its gradient so far in that form, to be added to. */
    M transposedGradient(Tensor weight) {
        Node<M> node = node(weight);
        if (node.transposedGradient == null) {
            node.transposedGradient = arena.lasting(weight.columns(), weight.rows());
        }
        return node.transposedGradient;
    }

    /** The whole gradient, once every use of a node has added to it; null if the loss does not depend on it. */
    public @Nullable M finalGradient(Node<M> node) {
        M transposed = node.transposedGradient;
        if (transposed != null) {
            kernels.settle(transposed);
            kernels.addTransposed(transposed, gradientOf(node));
            node.transposedGradient = null;
        }
        if (node.gradient != null) {
            kernels.settle(node.gradient);
        }
        return node.gradient;
    }

    /** As {@link Scope#step}. */
    List<Tensor> step(Supplier<List<Tensor>> step) {
        int kept = temporaries.size();
        List<Tensor> results = step.get();
        for (int i = kept; i < temporaries.size(); i++) {
            Node<M> node = temporaries.get(i);
            if (owns(node, results)) {
                temporaries.set(kept++, node);
            } else if (!node.saved) {
                arena.release(node.value);
            }
        }
        temporaries.subList(kept, temporaries.size()).clear();
        return results;
    }

    private boolean owns(Node<M> node, List<Tensor> tensors) {
        for (int i = 0; i < tensors.size(); i++) {
            if (node(tensors.get(i)).owner() == node) {
                return true;
            }
        }
        return false;
    }

    /** As {@link Scope#advance}. */
    List<Tensor> advance(List<Tensor> state, UnaryOperator<List<Tensor>> step) {
        paused = true;
        List<Tensor> next = step(() -> step.apply(state));
        paused = false;
        for (Tensor old : state) {
            if (!owns(node(old), next) && temporaries.remove(node(old))) {
                arena.release(value(old));
            }
        }
        return next;
    }

    void backward() {
        for (int i = entries.size() - 1; i >= 0; i--) {
            Entry<M> entry = entries.get(i);
            M gradient = finalGradient(entry.node());
            if (gradient != null) {
                entry.derivative().accept(gradient);
                if (entry.heir() == null) {
                    arena.release(gradient);
                } else {
                    absorb(entry.heir(), gradient);
                }
            }
        }
    }
}
