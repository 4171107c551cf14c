package dev.satstream.engine.vector;

import static dev.satstream.engine.vector.Tape.node;
import static dev.satstream.engine.vector.Tape.value;

import dev.satstream.engine.vector.kernel.Activations;
import dev.satstream.engine.vector.kernel.Matrix;
import dev.satstream.engine.vector.kernel.Product;
import dev.satstream.engine.vector.kernel.Rows;
import dev.satstream.model.tensor.Tensor;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A linear layer, with its bias, skip connection and ReLU. Both passes take a block of rows through all their steps while it is in the
 * cache. Each input meets its own rows of the transposed weights, so the inputs are never copied side by side.
 */
final class Linear {
    private final VectorScope scope;
    private final Tensor weight;
    private final @Nullable Tensor bias;
    private final boolean relu;
    private final Tensor[] inputs;
    private final Matrix y;

    Linear(VectorScope scope, Tensor weight, @Nullable Tensor bias, boolean relu, Tensor[] inputs) {
        this.scope = scope;
        this.weight = weight;
        this.bias = bias;
        this.relu = relu;
        this.inputs = inputs;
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
            scope.tape.save(operand);
        }
        Tensor result = skip == null
                ? scope.result(y, this::backward, operands)
                : scope.resultLike(skip, y, this::backward, operands);
        return relu ? scope.tape.save(result) : result;
    }

    private void forward(@Nullable Tensor skip, int first, int count) {
        Matrix out = y.rowRange(first, count);
        Matrix start = skip != null ? value(skip).rowRange(first, count) : bias != null ? value(bias) : null;
        int column = 0;
        for (Tensor input : inputs) {
            Matrix ownWeights = node(weight).transposed().rowRange(column, input.columns());
            Product.multiply(value(input).rowRange(first, count), ownWeights, 0, start, out);
            start = out;
            column += input.columns();
        }
        if (skip != null && bias != null) {
            Rows.addToEach(value(bias), out);
        }
        if (relu) {
            Activations.relu(out, out);
        }
    }

    /** dWᵀ = xᵀ dy, and dx = dy W. */
    private void backward(Matrix dy) {
        int column = 0;
        for (Tensor input : inputs) {
            int firstColumn = column;
            if (node(input).needsGradient) {
                scope.tape.accumulate(input, (soFar, dx) -> backward(dy, input, firstColumn, soFar, dx));
            } else {
                backward(dy, input, firstColumn, null, null);
            }
            column += input.columns();
        }
    }

    private void backward(Matrix dy, Tensor input, int column, @Nullable Matrix soFar, @Nullable Matrix dx) {
        for (int first = 0, block = y.blockRows(); first < y.rows(); first += block) {
            int count = Math.min(block, y.rows() - first);
            Matrix rows = dy.rowRange(first, count);
            if (column == 0 && relu) {
                Activations.reluBackward(y.rowRange(first, count), rows);
            }
            if (column == 0 && bias != null) {
                Rows.addUp(rows, scope.tape.gradientOf(bias));
            }
            if (node(weight).needsGradient) {
                Product.addTransposed(
                        value(input).rowRange(first, count),
                        rows,
                        node(weight).transposedGradient().rowRange(column, input.columns()));
            }
            if (dx != null) {
                Matrix out = dx.rowRange(first, count);
                Product.multiply(rows, value(weight), column, soFar == null ? null : out, out);
            }
        }
    }
}
