package dev.satstream.engine.vector;

import static dev.satstream.engine.vector.Tape.node;
import static dev.satstream.engine.vector.Tape.value;
import static java.util.Objects.requireNonNullElse;

import dev.satstream.engine.vector.kernel.Activations;
import dev.satstream.engine.vector.kernel.Elementwise;
import dev.satstream.engine.vector.kernel.LayerNorm;
import dev.satstream.engine.vector.kernel.Matrix;
import dev.satstream.engine.vector.kernel.Product;
import dev.satstream.engine.vector.kernel.Rows;
import dev.satstream.engine.vector.kernel.SparseRows;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A pass on the vector engine: the operations on several tensors, each with its derivative. The result is y, and its gradient dy. */
final class VectorScope implements Scope {
    final Tape tape;
    private final List<Node> parameters;

    VectorScope(Tape tape, List<Node> parameters) {
        this.tape = tape;
        this.parameters = parameters;
    }

    Matrix blank(int rows, int columns) {
        return tape.arena.take(rows, columns);
    }

    /** A result whose derivative adds to the gradients of the inputs. */
    Tensor result(Matrix y, Consumer<Matrix> derivative, Tensor... inputs) {
        return new VectorTensor(this, tape.record(y, derivative, null, inputs));
    }

    /** A result of the shape of x, whose derivative turns dy into dx in place, and adds to the gradients of the other inputs. */
    Tensor resultLike(Tensor x, Matrix y, Consumer<Matrix> derivative, Tensor... others) {
        return new VectorTensor(this, tape.record(y, derivative, node(x), others));
    }

    @Override
    public Tensor parameter(int index) {
        return new VectorTensor(this, parameters.get(index));
    }

    @Override
    public Tensor constant(float[] values, int rows, int columns) {
        return result(blank(rows, columns).load(values, 0), dy -> {});
    }

    @Override
    public Tensor zeros(int rows, int columns) {
        return new VectorTensor(this, new Node(blank(rows, columns).clear(), false, null));
    }

    @Override
    public SparseMatrix sparse(int[] rowOf, int[] columnOf, float[] values, int rows, int columns) {
        return new VectorSparseMatrix(
                this,
                new SparseRows(rowOf, columnOf, values, rows, columns),
                () -> new SparseRows(columnOf, rowOf, values, columns, rows));
    }

    /** Where each part begins, and then the total. */
    private static int[] starts(Tensor[] parts, ToIntFunction<Tensor> size) {
        int[] starts = new int[parts.length + 1];
        for (int i = 0; i < parts.length; i++) {
            starts[i + 1] = starts[i] + size.applyAsInt(parts[i]);
        }
        return starts;
    }

    @Override
    public Tensor concatRows(Tensor... parts) {
        int[] first = starts(parts, Tensor::rows);
        Matrix y = blank(first[parts.length], parts[0].columns());
        for (int i = 0; i < parts.length; i++) {
            Elementwise.affine(value(parts[i]), 1, 0, y.rowRange(first[i], parts[i].rows()));
        }
        Consumer<Matrix> derivative = dy -> {
            for (int i = 0; i < parts.length; i++) {
                tape.addGradient(parts[i], 1, dy.rowRange(first[i], parts[i].rows()));
            }
        };
        return result(y, derivative, parts);
    }

    @Override
    public Tensor concatColumns(Tensor... parts) {
        int[] first = starts(parts, Tensor::columns);
        Matrix y = blank(parts[0].rows(), first[parts.length]);
        for (int i = 0; i < parts.length; i++) {
            Rows.copyColumns(value(parts[i]), 0, parts[i].columns(), y, first[i]);
        }
        Consumer<Matrix> derivative = dy -> {
            for (int i = 0; i < parts.length; i++) {
                int from = first[i];
                tape.addGradient(parts[i], dx -> Rows.copyColumns(dy, from, dx.columns(), dx, 0));
            }
        };
        return result(y, derivative, parts);
    }

    private static Matrix top(Matrix x) {
        return x.rowRange(0, x.rows() / 2);
    }

    private static Matrix bottom(Matrix x) {
        return x.rowRange(x.rows() / 2, x.rows() / 2);
    }

    /** da = dy's top + dy's bottom, and db = dy's top − dy's bottom. */
    @Override
    public Tensor stackSumAndDifference(Tensor a, Tensor b, boolean relu) {
        Matrix y = blank(2 * a.rows(), a.columns());
        Elementwise.sumAndDifference(value(a), value(b), relu, top(y), bottom(y));
        Consumer<Matrix> derivative = dy -> {
            tape.addGradient(a, da -> Elementwise.addScaled(top(dy), 1, bottom(dy), da));
            tape.addGradient(b, db -> Elementwise.addScaled(top(dy), -1, bottom(dy), db));
        };
        return withRelu(relu, y, derivative, a, b);
    }

    /** The result of an operation that may have applied a ReLU at its end. The derivative is that of what came before. */
    private Tensor withRelu(boolean relu, Matrix y, Consumer<Matrix> derivative, Tensor... inputs) {
        Consumer<Matrix> ofRelu = dy -> Activations.reluBackward(y, dy);
        return relu ? tape.save(result(y, ofRelu.andThen(derivative), inputs)) : result(y, derivative, inputs);
    }

    @Override
    public List<Tensor> sumAndDifferenceOfHalves(Tensor x) {
        Matrix sum = blank(x.rows() / 2, x.columns());
        Matrix difference = blank(x.rows() / 2, x.columns());
        Elementwise.sumAndDifference(top(value(x)), bottom(value(x)), false, sum, difference);
        return List.of(
                result(sum, dy -> addToHalves(tape.gradientOf(x), 1, dy), x),
                result(difference, dy -> addToHalves(tape.gradientOf(x), -1, dy), x));
    }

    private static void addToHalves(Matrix dx, float bottomSign, Matrix dy) {
        Elementwise.addScaled(top(dx), 1, dy, top(dx));
        Elementwise.addScaled(bottom(dx), bottomSign, dy, bottom(dx));
    }

    /** Each input meets its own rows of the transposed weights, so the inputs are never copied side by side. */
    @Override
    public Tensor linear(Tensor weight, @Nullable Tensor bias, boolean relu, Tensor... inputs) {
        int[] first = starts(inputs, Tensor::columns);
        Matrix y = blank(inputs[0].rows(), weight.rows());
        Matrix start = bias == null ? null : value(bias);
        for (int i = 0; i < inputs.length; i++) {
            Matrix ownWeights = node(weight).transposed().rowRange(first[i], inputs[i].columns());
            Product.multiply(value(tape.save(inputs[i])), ownWeights, 0, i == 0 ? start : y, y);
        }
        if (relu) {
            Activations.relu(y, y);
        }
        Consumer<Matrix> derivative = dy -> {
            if (bias != null) {
                Rows.addUp(dy, tape.gradientOf(bias));
            }
            for (int i = 0; i < inputs.length; i++) {
                linearBackward(inputs[i], node(weight), first[i], dy);
            }
        };
        Tensor[] operands = Arrays.copyOf(inputs, inputs.length + 2);
        operands[inputs.length] = tape.save(weight);
        operands[inputs.length + 1] = requireNonNullElse(bias, weight);
        return withRelu(relu, y, derivative, operands);
    }

    /** dWᵀ = xᵀ dy, and dx = dy W. */
    private void linearBackward(Tensor x, Node weight, int firstColumn, Matrix dy) {
        Product.addTransposed(value(x), dy, weight.transposedGradient().rowRange(firstColumn, x.columns()));
        Matrix soFar = node(x).gradientSoFar();
        if (soFar == null) {
            tape.addGradient(x, dx -> Product.multiply(dy, weight.value, firstColumn, null, dx));
        } else {
            Product.multiply(dy, weight.value, firstColumn, soFar, soFar);
        }
    }

    @Override
    public Tensor layerNorm(Tensor x, @Nullable Tensor skip, Tensor scale, Tensor shift) {
        Matrix y = blank(x.rows(), x.columns());
        Matrix normal = tape.isRecording() ? blank(x.rows(), x.columns()) : y;
        float[] statistics = new float[2 * x.rows()];
        if (skip == null) {
            Elementwise.affine(value(x), 1, 0, normal);
        } else {
            Elementwise.addScaled(value(x), 1, value(skip), normal);
        }
        LayerNorm.forward(normal, value(scale), value(shift), statistics, y);
        Consumer<Matrix> derivative = dy -> {
            LayerNorm.backward(dy, normal, value(scale), statistics, tape.gradientOf(scale), tape.gradientOf(shift));
            if (skip != null) {
                tape.addGradient(skip, 1, dy);
            }
        };
        return resultLike(x, y, derivative, requireNonNullElse(skip, x), tape.save(scale), shift);
    }

    @Override
    public List<Tensor> step(Supplier<List<Tensor>> step) {
        return tape.step(step);
    }

    @Override
    public List<Tensor> advance(List<Tensor> state, UnaryOperator<List<Tensor>> step) {
        return tape.advance(state, step);
    }

    @Override
    public boolean hasGradients() {
        return tape.isRecording();
    }

    @Override
    public void backward(Tensor loss, float share) {
        tape.gradientOf(loss).load(new float[] {share}, 0);
        tape.backward();
    }

    @Override
    public void close() {
        tape.arena.reset();
    }
}
