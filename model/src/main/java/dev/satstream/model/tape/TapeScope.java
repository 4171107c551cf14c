package dev.satstream.model.tape;

import dev.satstream.model.tensor.Cavity;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.SparsePattern;
import dev.satstream.model.tensor.Tensor;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A pass on a tape: the operations on several tensors, each with its derivative. The result is y, and its gradient dy. An engine
 * extends it to fuse operations.
 */
public class TapeScope<M extends Storage<M>> implements Scope {
    protected final Tape<M> tape;
    private final Kernels<M> kernels;
    private final List<Node<M>> parameters;

    public TapeScope(Tape<M> tape, List<Node<M>> parameters) {
        this.tape = tape;
        this.parameters = parameters;
        kernels = tape.kernels;
    }

    protected final M blank(int rows, int columns) {
        return tape.arena.take(rows, columns);
    }

    /** A result whose derivative adds to the gradients of the inputs. */
    public final Tensor result(M y, Consumer<M> derivative, Tensor... inputs) {
        return new TapeTensor<>(this, tape.record(y, derivative, null, inputs));
    }

    /** A result of the shape of x, whose derivative turns dy into dx in place, and adds to the gradients of the other inputs. */
    public final Tensor resultLike(Tensor x, M y, Consumer<M> derivative, Tensor... others) {
        return new TapeTensor<>(this, tape.record(y, derivative, tape.node(x), others));
    }

    /** A result through which no gradient flows. */
    protected final Tensor constant(M y) {
        return result(y, dy -> {});
    }

    @Override
    public Tensor parameter(int index) {
        return new TapeTensor<>(this, parameters.get(index));
    }

    @Override
    public Tensor constant(float[] values, int rows, int columns) {
        M y = blank(rows, columns);
        kernels.load(values, 0, y);
        return constant(y);
    }

    @Override
    public Tensor filled(float value, int rows, int columns) {
        M y = blank(rows, columns);
        kernels.fill(value, y);
        return constant(y);
    }

    @Override
    public SparseMatrix sparse(SparsePattern pattern, float @Nullable [] values) {
        return new TapeSparseMatrix<>(this, pattern, values);
    }

    @Override
    public Cavity cavity(Cavity.Edges edges) {
        Kernels.CavitySums<M> sums = kernels.cavity(edges);
        return multipliers -> (literals, clauses) -> {
            M x = tape.value(tape.save(literals));
            M own = tape.value(tape.save(clauses));
            M weights = tape.value(tape.save(multipliers));
            M y = blank(x.rows(), x.columns());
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
        M y = blank(first[parts.length], parts[0].columns());
        for (int i = 0; i < parts.length; i++) {
            kernels.affine(tape.value(parts[i]), 1, 0, y.rowRange(first[i], parts[i].rows()));
        }
        Consumer<M> derivative = dy -> {
            for (int i = 0; i < parts.length; i++) {
                tape.addGradient(parts[i], 1, dy.rowRange(first[i], parts[i].rows()));
            }
        };
        return result(y, derivative, parts);
    }

    @Override
    public Tensor concatColumns(Tensor... parts) {
        int[] first = starts(parts, Tensor::columns);
        M y = blank(parts[0].rows(), first[parts.length]);
        for (int i = 0; i < parts.length; i++) {
            kernels.copyColumns(tape.value(parts[i]), 0, parts[i].columns(), y, first[i]);
        }
        Consumer<M> derivative = dy -> {
            for (int i = 0; i < parts.length; i++) {
                int from = first[i];
                tape.addGradient(parts[i], dx -> kernels.copyColumns(dy, from, dx.columns(), dx, 0));
            }
        };
        return result(y, derivative, parts);
    }

    private M top(M x) {
        return x.rowRange(0, x.rows() / 2);
    }

    private M bottom(M x) {
        return x.rowRange(x.rows() / 2, x.rows() / 2);
    }

    /** da = dy's top + dy's bottom, and db = dy's top − dy's bottom. */
    @Override
    public Tensor stackSumAndDifference(Tensor a, Tensor b, boolean relu) {
        M y = blank(2 * a.rows(), a.columns());
        kernels.sumAndDifference(tape.value(a), tape.value(b), relu, top(y), bottom(y));
        Consumer<M> derivative = dy -> {
            if (relu) {
                kernels.keepWherePositive(y, dy, dy);
            }
            tape.addGradient(a, da -> kernels.addScaled(top(dy), 1, bottom(dy), da));
            tape.addGradient(b, db -> kernels.addScaled(top(dy), -1, bottom(dy), db));
        };
        return relu ? tape.save(result(y, derivative, a, b)) : result(y, derivative, a, b);
    }

    @Override
    public List<Tensor> sumAndDifferenceOfHalves(Tensor x) {
        M sum = blank(x.rows() / 2, x.columns());
        M difference = blank(x.rows() / 2, x.columns());
        kernels.sumAndDifference(top(tape.value(x)), bottom(tape.value(x)), false, sum, difference);
        return List.of(
                result(sum, dy -> addToHalves(x, 1, dy), x), result(difference, dy -> addToHalves(x, -1, dy), x));
    }

    private void addToHalves(Tensor x, float bottomSign, M dy) {
        tape.accumulate(x, (soFar, dx) -> {
            if (soFar == null) {
                kernels.affine(dy, 1, 0, top(dx));
                kernels.affine(dy, bottomSign, 0, bottom(dx));
            } else {
                kernels.addScaled(top(dx), 1, dy, top(dx));
                kernels.addScaled(bottom(dx), bottomSign, dy, bottom(dx));
            }
        });
    }

    @Override
    public Tensor linear(Tensor weight, @Nullable Tensor bias, boolean relu, Tensor... inputs) {
        return new Linear<>(this, weight, bias, relu, inputs).apply(null);
    }

    @Override
    public Tensor addLinear(Tensor skip, Tensor weight, @Nullable Tensor bias, Tensor... inputs) {
        return new Linear<>(this, weight, bias, false, inputs).apply(skip);
    }

    /** The backward pass normalises the input again, which costs less than keeping that. */
    @Override
    public Tensor layerNorm(Tensor x, Tensor scale, Tensor shift) {
        M y = blank(x.rows(), x.columns());
        Kernels.NormGradient<M> gradient =
                kernels.layerNorm(tape.value(tape.save(x)), tape.value(tape.save(scale)), tape.value(shift), y);
        return resultLike(x, y, dy -> gradient.apply(dy, tape.gradientOf(scale), tape.gradientOf(shift)), scale, shift);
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
        kernels.fill(share, tape.gradientOf(loss));
        tape.backward();
    }

    @Override
    public void close() {
        tape.arena.reset();
    }
}
