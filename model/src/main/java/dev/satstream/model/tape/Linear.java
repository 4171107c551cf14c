package dev.satstream.model.tape;

import dev.satstream.model.tensor.Tensor;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A linear layer, with its bias, skip connection and ReLU. Both passes take a block of rows through all their steps while it is in the
 * cache. Each input meets its own rows of the transposed weights, so the inputs are never copied side by side.
 */
final class Linear<M extends Storage<M>> {
    private final TapeScope<M> scope;
    private final Tape<M> tape;
    private final Kernels<M> kernels;
    private final Tensor weight;
    private final @Nullable Tensor bias;
    private final boolean relu;
    private final Tensor[] inputs;
    private final M y;

    Linear(TapeScope<M> scope, Tensor weight, @Nullable Tensor bias, boolean relu, Tensor[] inputs) {
        this.scope = scope;
        this.weight = weight;
        this.bias = bias;
        this.relu = relu;
        this.inputs = inputs;
        tape = scope.tape;
        kernels = tape.kernels;
        y = scope.blank(inputs[0].rows(), weight.rows());
    }

    /** The skip connection is added before the ReLU. */
    Tensor apply(@Nullable Tensor skip) {
        for (int first = 0, block = y.blockRows(); first < y.rows(); first += block) {
            forward(skip, first, Math.min(block, y.rows() - first));
        }
        Tensor[] operands = Arrays.copyOf(inputs, inputs.length + 2);
        operands[inputs.length] = weight;
        operands[inputs.length + 1] = bias == null ? weight : bias;
        for (Tensor operand : operands) {
            tape.save(operand);
        }
        Tensor result = skip == null
                ? scope.result(y, this::backward, operands)
                : scope.resultLike(skip, y, this::backward, operands);
        return relu ? tape.save(result) : result;
    }

    private void forward(@Nullable Tensor skip, int first, int count) {
        M out = y.rowRange(first, count);
        M start = skip != null ? tape.value(skip).rowRange(first, count) : bias != null ? tape.value(bias) : null;
        int column = 0;
        for (Tensor input : inputs) {
            M ownWeights = tape.transposed(weight).rowRange(column, input.columns());
            kernels.product(tape.value(input).rowRange(first, count), ownWeights, 0, start, out);
            start = out;
            column += input.columns();
        }
        if (skip != null && bias != null) {
            kernels.addToEachRow(tape.value(bias), out);
        }
        if (relu) {
            kernels.keepWherePositive(out, out, out);
        }
    }

    /** dWᵀ = xᵀ dy, and dx = dy W. */
    private void backward(M dy) {
        int column = 0;
        for (Tensor input : inputs) {
            int firstColumn = column;
            if (tape.node(input).needsGradient) {
                tape.accumulate(input, (soFar, dx) -> backward(dy, input, firstColumn, soFar, dx));
            } else {
                backward(dy, input, firstColumn, null, null);
            }
            column += input.columns();
        }
    }

    private void backward(M dy, Tensor input, int column, @Nullable M soFar, @Nullable M dx) {
        for (int first = 0, block = y.blockRows(); first < y.rows(); first += block) {
            int count = Math.min(block, y.rows() - first);
            M rows = dy.rowRange(first, count);
            if (column == 0 && relu) {
                kernels.keepWherePositive(y.rowRange(first, count), rows, rows);
            }
            if (column == 0 && bias != null) {
                kernels.addUp(rows, tape.gradientOf(bias));
            }
            if (tape.node(weight).needsGradient) {
                kernels.addTransposedProduct(
                        tape.value(input).rowRange(first, count),
                        rows,
                        tape.transposedGradient(weight).rowRange(column, input.columns()));
            }
            if (dx != null) {
                M out = dx.rowRange(first, count);
                kernels.product(rows, tape.value(weight), column, soFar == null ? null : out, out);
            }
        }
    }
}
