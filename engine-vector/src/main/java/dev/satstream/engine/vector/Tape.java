package dev.satstream.engine.vector;

import dev.satstream.engine.vector.kernel.Matrix;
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
final class Tape {
    /** Once the derivative has run, the gradient goes to the heir, or is released if there is none. */
    private record Entry(
            Node node,
            Consumer<Matrix> derivative,
            @Nullable Node heir) {}

    final Arena arena;
    private final boolean gradients;
    private final List<Entry> entries = new ArrayList<>();
    // What the steps that are under way have computed, which their ends release.
    private final List<Node> temporaries = new ArrayList<>();
    private boolean paused;

    Tape(Arena arena, boolean gradients) {
        this.arena = arena;
        this.gradients = gradients;
    }

    static Node node(Tensor tensor) {
        return ((VectorTensor) tensor).node();
    }

    static Matrix value(Tensor tensor) {
        return node(tensor).value;
    }

    boolean isRecording() {
        return gradients && !paused;
    }

    /** Keeps a value that a derivative reads. */
    Tensor save(Tensor tensor) {
        node(tensor).owner().saved |= isRecording();
        return tensor;
    }

    Node record(Matrix value, Consumer<Matrix> derivative, @Nullable Node heir, Tensor... inputs) {
        boolean needsGradient = heir != null && heir.needsGradient;
        for (Tensor input : inputs) {
            needsGradient |= node(input).needsGradient;
        }
        Node node = new Node(value, needsGradient && !paused, null);
        temporaries.add(node);
        return enter(node, derivative, heir);
    }

    /** A result that is some rows of another's value. */
    Node view(Node whole, Matrix rows, Consumer<Matrix> derivative) {
        return enter(new Node(rows, whole.needsGradient && !paused, whole.owner()), derivative, null);
    }

    private Node enter(Node node, Consumer<Matrix> derivative, @Nullable Node heir) {
        if (node.needsGradient) {
            entries.add(new Entry(node, derivative, heir));
        }
        return node;
    }

    /** An input's gradient so far, to be added to. */
    Matrix gradientOf(Tensor input) {
        return node(input).gradient(arena);
    }

    /** Adds a multiple of a matrix to an input's gradient. */
    void addGradient(Tensor input, float scale, Matrix more) {
        node(input).add(more, scale, arena);
    }

    /** Adds to an input's gradient what the formula writes into a blank matrix of its shape. */
    void addGradient(Tensor input, Consumer<Matrix> formula) {
        if (node(input).needsGradient) {
            Matrix more = arena.take(input.rows(), input.columns());
            formula.accept(more);
            node(input).absorb(more, arena);
        }
    }

    /** The formula gets an input's gradient so far, or null if there is none yet, and the matrix to write their sum to. */
    void accumulate(Tensor input, BiConsumer<@Nullable Matrix, Matrix> formula) {
        Matrix soFar = node(input).gradientSoFar();
        if (soFar == null) {
            addGradient(input, dx -> formula.accept(null, dx));
        } else {
            formula.accept(soFar, soFar);
        }
    }

    /** As {@link Scope#step}. */
    List<Tensor> step(Supplier<List<Tensor>> step) {
        int kept = temporaries.size();
        List<Tensor> results = step.get();
        for (int i = kept; i < temporaries.size(); i++) {
            Node node = temporaries.get(i);
            boolean isResult = false;
            for (Tensor result : results) {
                isResult |= node(result).owner() == node;
            }
            if (isResult) {
                temporaries.set(kept++, node);
            } else if (!node.saved) {
                arena.release(node.value);
            }
        }
        temporaries.subList(kept, temporaries.size()).clear();
        return results;
    }

    /** As {@link Scope#advance}. */
    List<Tensor> advance(List<Tensor> state, UnaryOperator<List<Tensor>> step) {
        paused = true;
        List<Tensor> next = step(() -> step.apply(state));
        paused = false;
        for (Tensor old : state) {
            temporaries.remove(node(old));
            arena.release(value(old));
        }
        return next;
    }

    void backward() {
        for (int i = entries.size() - 1; i >= 0; i--) {
            Entry entry = entries.get(i);
            Matrix gradient = entry.node().finalGradient(arena);
            if (gradient != null) {
                entry.derivative().accept(gradient);
                if (entry.heir() == null) {
                    arena.release(gradient);
                } else {
                    entry.heir().absorb(gradient, arena);
                }
            }
        }
    }
}
