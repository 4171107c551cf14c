package dev.satstream.trainer.network;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import dev.satstream.trainer.engine.Tensors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** One forward pass: its tensor scope, and the model's weights as views of one flat tensor. */
final class ForwardPass {
    final Tensors tensors;
    final NDArray flat;
    private final List<NDArray> views = new ArrayList<>();

    ForwardPass(Tensors tensors, ParameterLayout layout, float[] values, boolean gradients) {
        this.tensors = tensors;
        flat = tensors.column(values);
        flat.setRequiresGradient(gradients);
        // One split, whose backward pass is one concatenation; slicing would fill the whole array for each tensor.
        NDList parts = Tensors.split(
                flat,
                0,
                layout.weights().stream()
                        .mapToLong(ParameterLayout.Weight::size)
                        .toArray());
        for (ParameterLayout.Weight weight : layout.weights()) {
            views.add(parts.get(weight.index())
                    .reshape(weight.shape().stream().mapToLong(Long::longValue).toArray()));
        }
    }

    NDArray get(ParameterLayout.Weight weight) {
        return views.get(weight.index());
    }

    /** One layer or step. Without gradients, its intermediate tensors are freed. */
    NDList advance(NDList state, UnaryOperator<NDList> step) {
        return flat.hasGradient() ? step.apply(state) : Tensors.advance(state, step);
    }
}
