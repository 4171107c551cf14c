package dev.satstream.trainer.engine;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDArrays;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.NDScope;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Makes tensors that live until this scope closes.
 *
 * <p>Use it in place of DJL's {@code Number} overloads, {@code createCoo}, {@code duplicate} and {@code concat}. The
 * first two free memory that the backward pass still reads, and the others can silently detach a tensor from the graph.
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

    /** The indices of a sparse matrix's entries, to be given values once or many times. */
    public final class Pattern {
        private final NDArray places;
        private final Shape shape;

        private Pattern(NDArray places, Shape shape) {
            this.places = places;
            this.shape = shape;
        }

        public NDArray with(float[] values) {
            NDArray entries = values.length == 0 ? manager.zeros(new Shape(0)) : manager.create(values);
            return JniUtils.createSparseCoo((PtNDArray) places, (PtNDArray) entries, shape);
        }
    }

    public Pattern pattern(int[] rowOf, int[] columnOf, int rows, int columns) {
        int count = rowOf.length;
        long[] indices = new long[2 * count];
        for (int i = 0; i < count; i++) {
            indices[i] = rowOf[i];
            indices[count + i] = columnOf[i];
        }
        NDArray places = count == 0
                ? manager.zeros(new Shape(2, 0), DataType.INT64)
                : manager.create(indices, new Shape(2, count));
        return new Pattern(places, new Shape(rows, columns));
    }

    /** A sparse matrix for {@code matMul}; entries at the same place add up. */
    public NDArray sparse(int[] rowOf, int[] columnOf, float[] values, int rows, int columns) {
        return pattern(rowOf, columnOf, rows, columns).with(values);
    }

    /** The chosen rows of a matrix, in that order. */
    public NDArray rows(NDArray matrix, int[] chosen) {
        float[] ones = new float[chosen.length];
        Arrays.fill(ones, 1);
        return sparse(IntStream.range(0, chosen.length).toArray(), chosen, ones, chosen.length, (int) matrix.size(0))
                .matMul(matrix);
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
        boolean recording = JniUtils.isGradMode();
        JniUtils.setGradMode(false);
        try (NDScope scope = new NDScope()) {
            scope.suppressNotUsedWarning();
            next = step.apply(state);
            NDScope.unregister(next);
        } finally {
            JniUtils.setGradMode(recording);
        }
        state.close();
        return next;
    }

    @Override
    public void close() {
        manager.close();
    }
}
