package dev.satstream.engine.vector;

import static dev.satstream.engine.vector.Tape.node;
import static dev.satstream.engine.vector.Tape.value;

import dev.satstream.engine.vector.kernel.Activations;
import dev.satstream.engine.vector.kernel.CavitySums;
import dev.satstream.engine.vector.kernel.Elementwise;
import dev.satstream.engine.vector.kernel.LayerNorm;
import dev.satstream.engine.vector.kernel.Matrix;
import dev.satstream.engine.vector.kernel.Rows;
import dev.satstream.engine.vector.kernel.SparseRows;
import dev.satstream.model.tensor.Cavity;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.Tensor;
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
                () -> new SparseRows(rowOf, columnOf, values, rows, columns),
                () -> new SparseRows(columnOf, rowOf, values, columns, rows));
    }

    @Override
    public Cavity cavity(Cavity.Edges edges) {
        CavitySums sums = new CavitySums(edges);
        return multipliers -> (literals, clauses) -> {
            Matrix x = value(tape.save(literals));
            Matrix own = value(tape.save(clauses));
            Matrix weights = value(tape.save(multipliers));
            Matrix y = blank(x.rows(), x.columns()).clear();
            sums.forward(x, own, weights, y);
            return result(
                    y,
                    dy -> sums.backward(x, own, weights, dy, tape.gradientOf(literals), tape.gradientOf(clauses)),
                    literals,
                    clauses);
        };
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
            if (relu) {
                Activations.reluBackward(y, dy);
            }
            tape.addGradient(a, da -> Elementwise.addScaled(top(dy), 1, bottom(dy), da));
            tape.addGradient(b, db -> Elementwise.addScaled(top(dy), -1, bottom(dy), db));
        };
        return relu ? tape.save(result(y, derivative, a, b)) : result(y, derivative, a, b);
    }

    @Override
    public List<Tensor> sumAndDifferenceOfHalves(Tensor x) {
        Matrix sum = blank(x.rows() / 2, x.columns());
        Matrix difference = blank(x.rows() / 2, x.columns());
        Elementwise.sumAndDifference(top(value(x)), bottom(value(x)), false, sum, difference);
        return List.of(
                result(sum, dy -> addToHalves(x, 1, dy), x), result(difference, dy -> addToHalves(x, -1, dy), x));
    }

    private void addToHalves(Tensor x, float bottomSign, Matrix dy) {
        tape.accumulate(x, (soFar, dx) -> {
            if (soFar == null) {
                Elementwise.affine(dy, 1, 0, top(dx));
                Elementwise.affine(dy, bottomSign, 0, bottom(dx));
            } else {
                Elementwise.addScaled(top(dx), 1, dy, top(dx));
                Elementwise.addScaled(bottom(dx), bottomSign, dy, bottom(dx));
            }
        });
    }

    @Override
    public Tensor linear(Tensor weight, @Nullable Tensor bias, boolean relu, Tensor... inputs) {
        return new Linear(this, weight, bias, relu, inputs).apply(null);
    }

    @Override
    public Tensor addLinear(Tensor skip, Tensor weight, @Nullable Tensor bias, Tensor... inputs) {
        return new Linear(this, weight, bias, false, inputs).apply(skip);
    }

    /** The backward pass normalises the input again, which costs less than keeping that. */
    @Override
    public Tensor layerNorm(Tensor x, Tensor scale, Tensor shift) {
        Matrix input = value(tape.save(x));
        Matrix y = blank(x.rows(), x.columns());
        float[] statistics = LayerNorm.forward(input, value(scale), value(shift), y);
        Consumer<Matrix> derivative = dy ->
                LayerNorm.backward(dy, input, value(scale), statistics, tape.gradientOf(scale), tape.gradientOf(shift));
        return resultLike(x, y, derivative, tape.save(scale), shift);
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
