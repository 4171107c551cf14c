package dev.satstream.engine.torch;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.nn.Activation;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import dev.satstream.model.tensor.Tensor;
import java.util.List;
import java.util.stream.IntStream;

/** A two-dimensional array of DJL. Its shape is kept here, since asking for it is a call into libtorch. */
record TorchTensor(TorchScope scope, NDArray array, int rows, int columns) implements Tensor {
    private Tensor like(NDArray result) {
        return scope.wrap(result, rows, columns);
    }

    @Override
    public Tensor add(Tensor other) {
        return like(array.add(TorchScope.unwrap(other)));
    }

    @Override
    public Tensor sub(Tensor other) {
        return like(array.sub(TorchScope.unwrap(other)));
    }

    @Override
    public Tensor mul(Tensor other) {
        return like(array.mul(TorchScope.unwrap(other)));
    }

    @Override
    public Tensor affine(double scale, double shift) {
        if (Math.abs(scale) == 1) {
            return like(
                    scale == 1
                            ? array.add(scope.scalar(shift))
                            : scope.scalar(shift).sub(array));
        }
        NDArray scaled = array.mul(scope.scalar(scale));
        return like(shift == 0 ? scaled : scaled.add(scope.scalar(shift)));
    }

    @Override
    public Tensor div(Tensor other) {
        return like(array.div(TorchScope.unwrap(other)));
    }

    @Override
    public Tensor sqrt() {
        return like(array.sqrt());
    }

    @Override
    public Tensor relu() {
        return like(Activation.relu(array));
    }

    @Override
    public Tensor sigmoid() {
        return like(Activation.sigmoid(array));
    }

    @Override
    public Tensor tanh() {
        return like(array.tanh());
    }

    @Override
    public Tensor softplus() {
        return like(Activation.softPlus(array));
    }

    @Override
    public Tensor exp() {
        return like(array.exp());
    }

    @Override
    public Tensor log() {
        return like(array.log());
    }

    @Override
    public Tensor transposed() {
        return scope.wrap(array.transpose(), columns, rows);
    }

    @Override
    public Tensor detached() {
        return like(array.stopGradient());
    }

    @Override
    public Tensor withGradientTimes(float share) {
        return scope.isRecording() ? affine(share, 0).add(detached().affine(1 - share, 0)) : this;
    }

    @Override
    public Tensor isPositive() {
        return like(array.sign()).relu();
    }

    @Override
    public Tensor sum() {
        return scope.wrap(array.sum(new int[] {0, 1}, true), 1, 1);
    }

    @Override
    public Tensor timesBlocks(Tensor other, int blocks, boolean transposed) {
        NDArray left = array.stopGradient().reshape(blocks, rows / blocks, columns);
        NDArray right = TorchScope.unwrap(other).stopGradient().reshape(blocks, other.rows() / blocks, other.columns());
        int width = transposed ? other.rows() / blocks : other.columns();
        return scope.wrap(
                left.matMul(transposed ? right.transpose(0, 2, 1) : right).reshape(rows, width), rows, width);
    }

    @Override
    public List<Tensor> splitRows(int... sizes) {
        return split(0, sizes);
    }

    @Override
    public List<Tensor> splitColumns(int... sizes) {
        return split(1, sizes);
    }

    private List<Tensor> split(int axis, int... sizes) {
        NDList parts = JniUtils.split(
                (PtNDArray) array, IntStream.of(sizes).asLongStream().toArray(), axis);
        return IntStream.range(0, sizes.length)
                .mapToObj(i -> scope.wrap(parts.get(i), axis == 0 ? sizes[i] : rows, axis == 0 ? columns : sizes[i]))
                .toList();
    }

    @Override
    public float[] toArray() {
        return scope.download(array);
    }
}
