package dev.satstream.engine.torch;

import static java.util.Objects.requireNonNull;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDArrays;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.NDScope;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.core.Linear;
import ai.djl.nn.norm.LayerNorm;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import dev.satstream.model.tensor.BoundWeights;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.Tensor;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A pass on PyTorch.
 *
 * <p>It avoids DJL's {@code Number} overloads, {@code createCoo}, {@code duplicate} and the {@code concat} of one tensor. The
 * first two free memory that the backward pass still reads, and the others silently detach a tensor from the graph.
 */
final class TorchScope implements Scope {
    private final NDManager manager;
    private final float @Nullable [] gradientSum;
    private final NDArray flat;
    private final Map<Float, NDArray> scalars = new HashMap<>();
    private int transfers;
    private final List<Tensor> parameters = new ArrayList<>();

    TorchScope(
            NDManager manager, List<BoundWeights.Dimensions> tensors, float[] weights, float @Nullable [] gradientSum) {
        this.manager = manager;
        this.gradientSum = gradientSum;
        flat = upload(weights, new Shape(weights.length));
        flat.setRequiresGradient(gradientSum != null);
        // One split, whose backward pass is one concatenation; slicing would fill the whole array for each tensor.
        NDList parts = JniUtils.split(
                (PtNDArray) flat,
                tensors.stream().mapToLong(BoundWeights.Dimensions::size).toArray(),
                0);
        for (int i = 0; i < tensors.size(); i++) {
            parameters.add(wrap(
                    parts.get(i).reshape(tensors.get(i).rows(), tensors.get(i).columns())));
        }
    }

    Tensor wrap(NDArray array) {
        return new TorchTensor(this, array);
    }

    static NDArray unwrap(Tensor tensor) {
        return ((TorchTensor) tensor).array();
    }

    NDArray scalar(double value) {
        return scalars.computeIfAbsent((float) value, number -> {
            NDArray scalar = upload(new float[] {number}, new Shape());
            // It outlives the step that first needs it.
            NDScope.unregister(scalar);
            return scalar;
        });
    }

    private NDArray upload(float[] values, Shape shape) {
        transfers++;
        return manager.create(values, shape);
    }

    float[] download(NDArray array) {
        transfers++;
        return array.toFloatArray();
    }

    /** How often data has gone between Java and the device. */
    int transfers() {
        return transfers;
    }

    @Override
    public Tensor parameter(int index) {
        return parameters.get(index);
    }

    @Override
    public Tensor constant(float[] values, int rows, int columns) {
        return wrap(upload(values, new Shape(rows, columns)));
    }

    @Override
    public Tensor zeros(int rows, int columns) {
        return wrap(manager.zeros(new Shape(rows, columns)));
    }

    @Override
    public SparseMatrix sparse(int[] rowOf, int[] columnOf, float[] values, int rows, int columns) {
        int count = rowOf.length;
        long[] indices = new long[2 * count];
        for (int i = 0; i < count; i++) {
            indices[i] = rowOf[i];
            indices[count + i] = columnOf[i];
        }
        transfers++;
        NDArray places = count == 0
                ? manager.zeros(new Shape(2, 0), DataType.INT64)
                : manager.create(indices, new Shape(2, count));
        return sparse(places, values, new Shape(rows, columns));
    }

    private SparseMatrix sparse(NDArray places, float[] values, Shape shape) {
        NDArray entries = values.length == 0 ? manager.zeros(new Shape(0)) : upload(values, new Shape(values.length));
        NDArray matrix = coalesced(JniUtils.createSparseCoo((PtNDArray) places, (PtNDArray) entries, shape), values);
        return new SparseMatrix() {
            @Override
            public Tensor matMul(Tensor dense) {
                return wrap(matrix.matMul(unwrap(dense)));
            }

            @Override
            public SparseMatrix withValues(float[] others) {
                return sparse(places, others, shape);
            }
        };
    }

    /**
     * CUDA sorts a matrix for each product unless it is marked as coalesced. DJL has no call for that, but an elementwise function
     * coalesces its result, and one of these two leaves each of our matrices as it is.
     */
    private static NDArray coalesced(NDArray matrix, float[] values) {
        boolean hasNegative = false;
        boolean hasFraction = false;
        for (float value : values) {
            hasNegative |= value < 0;
            hasFraction |= value != (int) value;
        }
        return !hasNegative ? matrix.abs() : !hasFraction ? matrix.trunc() : matrix;
    }

    @Override
    public Tensor concatRows(Tensor... parts) {
        return concat(0, parts);
    }

    @Override
    public Tensor concatColumns(Tensor... parts) {
        return concat(1, parts);
    }

    private Tensor concat(int axis, Tensor... parts) {
        return parts.length == 1 ? parts[0] : wrap(NDArrays.concat(list(List.of(parts)), axis));
    }

    private static NDList list(List<Tensor> tensors) {
        return new NDList(tensors.stream().map(TorchScope::unwrap).toList());
    }

    @Override
    public Tensor linear(Tensor weight, @Nullable Tensor bias, boolean relu, Tensor... inputs) {
        NDArray x = unwrap(concatColumns(inputs));
        Tensor result =
                wrap((bias == null ? Linear.linear(x, unwrap(weight)) : Linear.linear(x, unwrap(weight), row(bias)))
                        .singletonOrThrow());
        return relu ? result.relu() : result;
    }

    @Override
    public Tensor layerNorm(Tensor x, @Nullable Tensor skip, Tensor scale, Tensor shift) {
        return wrap(LayerNorm.layerNorm(
                        unwrap(skip == null ? x : skip.add(x)), new Shape(x.columns()), row(scale), row(shift), 1e-5f)
                .singletonOrThrow());
    }

    private static NDArray row(Tensor oneRow) {
        return unwrap(oneRow).reshape(-1);
    }

    @Override
    public boolean hasGradients() {
        return gradientSum != null;
    }

    @Override
    public boolean isOnDevice() {
        return true;
    }

    @Override
    public List<Tensor> advance(List<Tensor> state, UnaryOperator<List<Tensor>> step) {
        List<Tensor> next;
        JniUtils.setGradMode(false);
        try (NDScope temporaries = new NDScope()) {
            temporaries.suppressNotUsedWarning();
            next = step.apply(state);
            NDScope.unregister(list(next));
        } finally {
            JniUtils.setGradMode(hasGradients());
        }
        list(state).close();
        return next;
    }

    @Override
    public void backward(Tensor loss, float share) {
        float[] sum = requireNonNull(gradientSum);
        NDArray scalar = unwrap(loss);
        JniUtils.backward((PtNDArray) scalar, (PtNDArray) manager.ones(scalar.getShape()), false, false);
        float[] gradient = download(flat.getGradient());
        for (int i = 0; i < sum.length; i++) {
            sum[i] += share * gradient[i];
        }
    }

    @Override
    public void close() {
        manager.close();
    }
}
