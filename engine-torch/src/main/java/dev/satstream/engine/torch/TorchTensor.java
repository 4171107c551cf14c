package dev.satstream.engine.torch;

import ai.djl.ndarray.NDArray;
import ai.djl.nn.Activation;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import dev.satstream.model.tensor.Tensor;
import java.util.List;
import java.util.stream.IntStream;

/** A two-dimensional array of DJL. */
record TorchTensor(TorchScope scope, NDArray array) implements Tensor {
    @Override
    public int rows() {
        return (int) array.size(0);
    }

    @Override
    public int columns() {
        return (int) array.size(1);
    }

    @Override
    public Tensor add(Tensor other) {
        return scope.wrap(array.add(TorchScope.unwrap(other)));
    }

    @Override
    public Tensor sub(Tensor other) {
        return scope.wrap(array.sub(TorchScope.unwrap(other)));
    }

    @Override
    public Tensor mul(Tensor other) {
        return scope.wrap(array.mul(TorchScope.unwrap(other)));
    }

    @Override
    public Tensor affine(double scale, double shift) {
        NDArray scaled = scale == -1 ? array.neg() : array.mul(scope.scalar(scale));
        return scope.wrap(shift == 0 ? scaled : scaled.add(scope.scalar(shift)));
    }

    @Override
    public Tensor reciprocal() {
        return scope.wrap(scope.scalar(1).div(array));
    }

    @Override
    public Tensor relu() {
        return scope.wrap(Activation.relu(array));
    }

    @Override
    public Tensor sigmoid() {
        return scope.wrap(Activation.sigmoid(array));
    }

    @Override
    public Tensor tanh() {
        return scope.wrap(array.tanh());
    }

    @Override
    public Tensor softplus() {
        return scope.wrap(Activation.softPlus(array));
    }

    @Override
    public Tensor exp() {
        return scope.wrap(array.exp());
    }

    @Override
    public Tensor log() {
        return scope.wrap(array.log());
    }

    @Override
    public Tensor transposed() {
        return scope.wrap(array.transpose());
    }

    @Override
    public Tensor detached() {
        return scope.wrap(array.stopGradient());
    }

    @Override
    public Tensor isPositive() {
        return scope.wrap(array.stopGradient().sign()).relu();
    }

    @Override
    public Tensor sum() {
        return scope.wrap(array.sum().reshape(1, 1));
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
        return JniUtils.split(
                        (PtNDArray) array, IntStream.of(sizes).asLongStream().toArray(), axis)
                .stream()
                .map(scope::wrap)
                .toList();
    }

    @Override
    public float[] toArray() {
        return scope.download(array);
    }
}
