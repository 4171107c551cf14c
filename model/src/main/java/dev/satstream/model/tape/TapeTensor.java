package dev.satstream.model.tape;

import dev.satstream.model.tape.Kernels.Activation;
import dev.satstream.model.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/** A node within its pass: the operations on one tensor x, each with its derivative. The result is y, and its gradient dy. */
record TapeTensor<M extends Storage<M>>(TapeScope<M> scope, Node<M> node) implements Tensor {
    @Override
    public int rows() {
        return node.value.rows();
    }

    @Override
    public int columns() {
        return node.value.columns();
    }

    private Tape<M> tape() {
        return scope.tape;
    }

    private Kernels<M> kernels() {
        return scope.tape.kernels;
    }

    /** The function gets x, and fills y. */
    private M apply(BiConsumer<M, M> function) {
        M y = scope.blank(rows(), columns());
        function.accept(node.value, y);
        return y;
    }

    private M apply(Activation function) {
        return apply((x, y) -> kernels().apply(function, x, y));
    }

    /** A result whose derivative reads y, and turns dy into dx. */
    private Tensor byResult(M y, Consumer<M> derivative) {
        return tape().save(scope.resultLike(this, y, derivative));
    }

    /** The same, with a derivative that reads x. */
    private Tensor byInput(M y, Consumer<M> derivative) {
        return scope.resultLike(tape().save(this), y, derivative);
    }

    /** dx = dy·slope, where the formula writes the slope. */
    private Consumer<M> timesSlope(Consumer<M> formula) {
        return dy -> {
            M slope = scope.blank(rows(), columns());
            formula.accept(slope);
            kernels().multiply(dy, slope, dy);
            kernels().flush(dy);
            tape().arena.release(slope);
        };
    }

    @Override
    public Tensor add(Tensor other) {
        return addScaled(1, other);
    }

    @Override
    public Tensor sub(Tensor other) {
        return addScaled(-1, other);
    }

    private Tensor addScaled(float scale, Tensor other) {
        M sum = apply((x, y) -> kernels().addScaled(x, scale, tape().value(other), y));
        return scope.resultLike(this, sum, dy -> tape().addGradient(other, scale, dy), other);
    }

    @Override
    public Tensor mul(Tensor other) {
        Consumer<M> derivative = dy -> {
            if (tape().node(other).needsGradient) {
                kernels().addProduct(dy, node.value, tape().gradientOf(other));
            }
            kernels().multiply(dy, tape().value(other), dy);
        };
        M product = apply((x, y) -> kernels().multiply(x, tape().value(other), y));
        return scope.resultLike(tape().save(this), product, derivative, tape().save(other));
    }

    /** For y = x / b: dx = dy / b, and db = −dx·y. */
    @Override
    public Tensor div(Tensor other) {
        M quotient = apply((x, y) -> kernels().divide(x, tape().value(other), y));
        Consumer<M> derivative = dy -> {
            kernels().divide(dy, tape().value(other), dy);
            tape().addGradient(other, db -> {
                kernels().multiply(dy, quotient, db);
                kernels().affine(db, -1, 0, db);
            });
        };
        return tape().save(scope.resultLike(this, quotient, derivative, tape().save(other)));
    }

    @Override
    public Tensor affine(double scale, double shift) {
        M result = apply((x, y) -> kernels().affine(x, (float) scale, (float) shift, y));
        return scope.resultLike(this, result, dy -> kernels().affine(dy, (float) scale, 0, dy));
    }

    @Override
    public Tensor relu() {
        M y = apply((x, out) -> kernels().keepWherePositive(x, x, out));
        return byResult(y, dy -> kernels().keepWherePositive(y, dy, dy));
    }

    /** dx = dy·y·(1 − y). */
    @Override
    public Tensor sigmoid() {
        M y = apply(Activation.SIGMOID);
        return byResult(y, timesSlope(slope -> {
            kernels().affine(y, -1, 1, slope);
            kernels().multiply(slope, y, slope);
        }));
    }

    /** dx = dy·(1 − y²). */
    @Override
    public Tensor tanh() {
        M y = apply(Activation.TANH);
        return byResult(y, timesSlope(slope -> {
            kernels().multiply(y, y, slope);
            kernels().affine(slope, -1, 1, slope);
        }));
    }

    /** dx = dy·y. */
    @Override
    public Tensor exp() {
        M y = apply(Activation.EXP);
        return byResult(y, dy -> {
            kernels().multiply(dy, y, dy);
            kernels().flush(dy);
        });
    }

    /** dx = dy / x. */
    @Override
    public Tensor log() {
        return byInput(apply(Activation.LOG), dy -> kernels().divide(dy, node.value, dy));
    }

    /** dx = dy / 2y. */
    @Override
    public Tensor sqrt() {
        M y = apply(Activation.SQRT);
        return byResult(y, dy -> {
            kernels().divide(dy, y, dy);
            kernels().affine(dy, 0.5f, 0, dy);
        });
    }

    /** dx = dy·sigmoid(x). */
    @Override
    public Tensor softplus() {
        return byInput(
                apply(Activation.SOFTPLUS),
                timesSlope(slope -> kernels().apply(Activation.SIGMOID, node.value, slope)));
    }

    @Override
    public Tensor transposed() {
        M y = scope.blank(columns(), rows());
        kernels().transpose(node.value, y);
        return scope.result(y, dy -> kernels().addTransposed(dy, tape().gradientOf(this)), this);
    }

    /** A view, and nothing is copied. */
    @Override
    public Tensor detached() {
        return new TapeTensor<>(scope, new Node<>(node.value, false, node.owner()));
    }

    @Override
    public Tensor withGradientTimes(float share) {
        return scope.resultLike(
                this,
                apply((x, y) -> kernels().affine(x, 1, 0, y)),
                dy -> kernels().affine(dy, share, 0, dy));
    }

    @Override
    public Tensor isPositive() {
        return scope.constant(apply(Activation.STEP));
    }

    @Override
    public Tensor sum() {
        M y = scope.blank(1, 1);
        kernels().sum(node.value, y);
        return scope.result(y, dy -> kernels().addToAll(dy, tape().gradientOf(this)), this);
    }

    @Override
    public Tensor timesBlocks(Tensor other, int blocks, boolean transposed) {
        M y = scope.blank(rows(), transposed ? other.rows() / blocks : other.columns());
        kernels().blockProducts(node.value, tape().value(other), blocks, transposed, y);
        return scope.constant(y);
    }

    /** The parts are views, and nothing is copied. */
    @Override
    public List<Tensor> splitRows(int... sizes) {
        return split(
                sizes,
                (first, size) -> new TapeTensor<>(scope, tape().view(node, node.value.rowRange(first, size), dy -> {
                    M dx = tape().gradientOf(this).rowRange(first, size);
                    kernels().addScaled(dx, 1, dy, dx);
                })));
    }

    @Override
    public List<Tensor> splitColumns(int... sizes) {
        return split(sizes, (first, size) -> {
            M y = scope.blank(rows(), size);
            kernels().copyColumns(node.value, first, size, y, 0);
            return scope.result(y, dy -> kernels().addColumns(dy, 0, size, tape().gradientOf(this), first), this);
        });
    }

    private static List<Tensor> split(int[] sizes, BiFunction<Integer, Integer, Tensor> part) {
        List<Tensor> parts = new ArrayList<>(sizes.length);
        for (int i = 0, first = 0; i < sizes.length; first += sizes[i++]) {
            parts.add(part.apply(first, sizes[i]));
        }
        return parts;
    }

    @Override
    public float[] toArray() {
        return kernels().store(node.value);
    }
}
