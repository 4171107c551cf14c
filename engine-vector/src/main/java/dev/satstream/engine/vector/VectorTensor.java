package dev.satstream.engine.vector;

import static dev.satstream.engine.vector.Tape.value;

import dev.satstream.engine.vector.kernel.Activations;
import dev.satstream.engine.vector.kernel.Elementwise;
import dev.satstream.engine.vector.kernel.Matrix;
import dev.satstream.engine.vector.kernel.Rows;
import dev.satstream.model.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/** A node within its pass: the operations on one tensor x, each with its derivative. The result is y, and its gradient dy. */
record VectorTensor(VectorScope scope, Node node) implements Tensor {

    @Override
    public int rows() {
        return node.value.rows();
    }

    @Override
    public int columns() {
        return node.value.columns();
    }

    /** The function gets x, and fills y. */
    private Matrix apply(BiConsumer<Matrix, Matrix> function) {
        Matrix y = scope.blank(rows(), columns());
        function.accept(node.value, y);
        return y;
    }

    /** A function of each element, whose derivative gets y and turns dy into dx. */
    private Tensor elementwise(BiConsumer<Matrix, Matrix> function, BiConsumer<Matrix, Matrix> derivative) {
        Matrix y = apply(function);
        return scope.tape.save(scope.resultLike(this, y, dy -> derivative.accept(y, dy)));
    }

    /** The same, with a derivative that gets x. */
    private Tensor ofInput(BiConsumer<Matrix, Matrix> function, BiConsumer<Matrix, Matrix> derivative) {
        scope.tape.save(this);
        return scope.resultLike(this, apply(function), dy -> derivative.accept(node.value, dy));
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
        Matrix sum = apply((x, y) -> Elementwise.addScaled(x, scale, value(other), y));
        return scope.resultLike(this, sum, dy -> scope.tape.addGradient(other, scale, dy), other);
    }

    @Override
    public Tensor mul(Tensor other) {
        Consumer<Matrix> derivative = dy -> {
            if (Tape.node(other).needsGradient) {
                Elementwise.addProduct(dy, node.value, scope.tape.gradientOf(other));
            }
            Elementwise.multiply(dy, value(other), dy);
        };
        Matrix product = apply((x, y) -> Elementwise.multiply(x, value(other), y));
        return scope.resultLike(scope.tape.save(this), product, derivative, scope.tape.save(other));
    }

    @Override
    public Tensor affine(double scale, double shift) {
        Matrix result = apply((x, y) -> Elementwise.affine(x, (float) scale, (float) shift, y));
        return scope.resultLike(this, result, dy -> Elementwise.affine(dy, (float) scale, 0, dy));
    }

    @Override
    public Tensor relu() {
        return elementwise(Activations::relu, Activations::reluBackward);
    }

    @Override
    public Tensor sigmoid() {
        return elementwise((x, y) -> Activations.sigmoid(x, 1, y), Activations::sigmoidBackward);
    }

    @Override
    public Tensor tanh() {
        return elementwise(Activations::tanh, Activations::tanhBackward);
    }

    @Override
    public Tensor exp() {
        return elementwise((x, y) -> Activations.exp(x, 1, y), (y, dy) -> {
            Elementwise.multiply(dy, y, dy);
            Activations.flush(dy);
        });
    }

    @Override
    public Tensor log() {
        return ofInput(Activations::log, (x, dy) -> Elementwise.divide(dy, x, dy));
    }

    /** dx = −dy / x². */
    @Override
    public Tensor reciprocal() {
        return ofInput(
                (x, y) -> Elementwise.map(x, one -> 1 / one, y),
                timesSlope((x, slope) -> Elementwise.map(x, one -> -1 / (one * one), slope)));
    }

    /** dx = dy / 2√x. */
    @Override
    public Tensor sqrt() {
        return ofInput(
                (x, y) -> Elementwise.map(x, Math::sqrt, y),
                timesSlope((x, slope) -> Elementwise.map(x, one -> 0.5 / Math.sqrt(one), slope)));
    }

    /** dx = dy·sigmoid(x). */
    @Override
    public Tensor softplus() {
        return ofInput(Activations::softplus, timesSlope((x, slope) -> Activations.sigmoid(x, 1, slope)));
    }

    private BiConsumer<Matrix, Matrix> timesSlope(BiConsumer<Matrix, Matrix> slopeAt) {
        return (x, dy) -> {
            Matrix slope = apply(slopeAt);
            Elementwise.multiply(dy, slope, dy);
            Activations.flush(dy);
            scope.tape.arena.release(slope);
        };
    }

    @Override
    public Tensor transposed() {
        Matrix y = scope.blank(columns(), rows()).clear().addTransposed(node.value);
        return scope.result(y, dy -> scope.tape.gradientOf(this).addTransposed(dy), this);
    }

    @Override
    public Tensor detached() {
        return scope.constant(toArray(), rows(), columns());
    }

    @Override
    public Tensor withGradientTimes(float share) {
        return scope.resultLike(
                this, apply((x, y) -> Elementwise.affine(x, 1, 0, y)), dy -> Elementwise.affine(dy, share, 0, dy));
    }

    @Override
    public Tensor isPositive() {
        return scope.result(apply((x, y) -> Elementwise.map(x, one -> one > 0 ? 1 : 0, y)), dy -> {});
    }

    @Override
    public Tensor sum() {
        double sum = 0;
        for (float one : toArray()) {
            sum += one;
        }
        Consumer<Matrix> derivative = dy -> {
            float[] each = new float[1];
            dy.store(each, 0);
            Matrix dx = scope.tape.gradientOf(this);
            Elementwise.affine(dx, 1, each[0], dx);
        };
        return scope.result(scope.blank(1, 1).load(new float[] {(float) sum}, 0), derivative, this);
    }

    /** The parts are views, and nothing is copied. */
    @Override
    public List<Tensor> splitRows(int... sizes) {
        return split(
                sizes,
                (first, size) -> new VectorTensor(scope, scope.tape.view(node, node.value.rowRange(first, size), dy -> {
                    Matrix dx = scope.tape.gradientOf(this).rowRange(first, size);
                    Elementwise.addScaled(dx, 1, dy, dx);
                })));
    }

    @Override
    public List<Tensor> splitColumns(int... sizes) {
        return split(sizes, (first, size) -> {
            Matrix y = scope.blank(rows(), size);
            Rows.copyColumns(node.value, first, size, y, 0);
            return scope.result(y, dy -> Rows.addColumns(dy, 0, size, scope.tape.gradientOf(this), first), this);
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
        float[] values = new float[rows() * columns()];
        node.value.store(values, 0);
        return values;
    }
}
