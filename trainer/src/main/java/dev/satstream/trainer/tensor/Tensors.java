package dev.satstream.trainer.tensor;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDArrays;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.NDScope;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import java.util.function.UnaryOperator;

/**
 * Makes tensors that live until this scope closes.
 *
 * <p>Use it in place of DJL's {@code Number} overloads, {@code createCoo}, {@code duplicate} and {@code concat}. The
 * first two free memory that the backward pass still reads, and the others can cut the gradient without a word.
 */
public final class Tensors implements AutoCloseable {
    private final NDManager manager;

    Tensors(NDManager manager) {
        this.manager = manager;
    }

    /** A constant for arithmetic, as in {@code x.mul(tensors.scalar(3))}. */
    public NDArray scalar(double value) {
        return manager.create((float) value);
    }

    public NDArray matrix(float[] values, int rows, int columns) {
        return values.length == 0 ? zeros(rows, columns) : manager.create(values, new Shape(rows, columns));
    }

    public NDArray column(float[] values) {
        return matrix(values, values.length, 1);
    }

    public NDArray zeros(int rows, int columns) {
        return manager.zeros(new Shape(rows, columns));
    }

    /** A sparse matrix for {@code matMul}; entries at the same place add up. */
    public NDArray sparse(int[] rowOf, int[] columnOf, float[] values, int rows, int columns) {
        int count = values.length;
        long[] indices = new long[2 * count];
        for (int i = 0; i < count; i++) {
            indices[i] = rowOf[i];
            indices[count + i] = columnOf[i];
        }
        NDArray places = count == 0
                ? manager.zeros(new Shape(2, 0), DataType.INT64)
                : manager.create(indices, new Shape(2, count));
        NDArray entries = count == 0 ? manager.zeros(new Shape(0)) : manager.create(values);
        return JniUtils.createSparseCoo((PtNDArray) places, (PtNDArray) entries, new Shape(rows, columns));
    }

    public static NDArray concat(int axis, NDArray... parts) {
        return parts.length == 1 ? parts[0] : NDArrays.concat(new NDList(parts), axis);
    }

    /** Cuts a tensor into consecutive parts of the given sizes. */
    public static NDList split(NDArray whole, int axis, long... sizes) {
        return JniUtils.split((PtNDArray) whole, sizes, axis);
    }

    /** The gradient of a scalar with respect to a tensor that asked for one. */
    public float[] gradient(NDArray loss, NDArray leaf) {
        JniUtils.backward((PtNDArray) loss, (PtNDArray) manager.ones(loss.getShape()), false, false);
        return leaf.getGradient().toFloatArray();
    }

    /** Advances a state and frees all else that the step made, so that inference takes flat memory. No gradients. */
    public static NDList advance(NDList state, UnaryOperator<NDList> step) {
        NDList next;
        try (NDScope scope = new NDScope()) {
            scope.suppressNotUsedWarning();
            next = step.apply(state);
            NDScope.unregister(next);
        }
        state.close();
        return next;
    }

    @Override
    public void close() {
        manager.close();
    }
}
