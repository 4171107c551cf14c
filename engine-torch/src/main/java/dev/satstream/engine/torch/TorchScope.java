package dev.satstream.engine.torch;

import static java.util.Objects.requireNonNull;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.NDScope;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import dev.satstream.model.tensor.BoundWeights;
import dev.satstream.model.tensor.Cavity;
import dev.satstream.model.tensor.PairedLayer;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.SparsePattern;
import dev.satstream.model.tensor.Tensor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A pass on PyTorch.
 *
 * <p>It avoids DJL's {@code Number} overloads, {@code duplicate} and the {@code concat} of one tensor. The
 * first free memory that the backward pass still reads, and the others silently detach a tensor from the graph.
 */
final class TorchScope implements Scope {
    final Script script;
    private final NDManager manager;
    private final float @Nullable [] gradientSum;
    private final NDArray flat;
    private final Map<Float, NDArray> scalars = new HashMap<>();
    private final Map<Shape, Tensor> sharedZeros = new HashMap<>();
    // Each weight tensor in one dimension, as a layer wants its bias.
    private final IdentityHashMap<Tensor, NDArray> flatParameters = new IdentityHashMap<>();
    private boolean paused;
    private int transfers;
    private final List<Tensor> parameters = new ArrayList<>();

    TorchScope(
            NDManager manager,
            Script script,
            List<BoundWeights.Dimensions> tensors,
            float[] weights,
            float @Nullable [] gradientSum) {
        this.manager = manager;
        this.script = script;
        this.gradientSum = gradientSum;
        flat = upload(weights, new Shape(weights.length));
        flat.setRequiresGradient(gradientSum != null);
        // One split, whose backward pass is one concatenation; slicing would fill the whole array for each tensor.
        NDList parts = JniUtils.split(
                (PtNDArray) flat,
                tensors.stream().mapToLong(BoundWeights.Dimensions::size).toArray(),
                0);
        for (int i = 0; i < tensors.size(); i++) {
            BoundWeights.Dimensions shape = tensors.get(i);
            parameters.add(wrap(parts.get(i).reshape(shape.rows(), shape.columns()), shape.rows(), shape.columns()));
            flatParameters.put(parameters.get(i), parts.get(i));
        }
    }

    Tensor wrap(NDArray array, int rows, int columns) {
        return new TorchTensor(this, array, rows, columns);
    }

    static PtNDArray unwrap(Tensor tensor) {
        return (PtNDArray) ((TorchTensor) tensor).array();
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
        return wrap(upload(values, new Shape(rows, columns)), rows, columns);
    }

    @Override
    public Tensor filled(float value, int rows, int columns) {
        return wrap(manager.full(new Shape(rows, columns), value, DataType.FLOAT32), rows, columns);
    }

    /** For the operations that add to a copy of it. */
    Tensor sharedZeros(int rows, int columns) {
        return sharedZeros.computeIfAbsent(new Shape(rows, columns), shape -> {
            // One number stands for all, so that no memory is held.
            NDArray zeros = scalar(0).broadcast(shape);
            NDScope.unregister(zeros);
            return wrap(zeros, rows, columns);
        });
    }

    private NDArray indices(int[] places) {
        transfers++;
        return places.length == 0
                ? manager.zeros(new Shape(0), DataType.INT64)
                : manager.create(IntStream.of(places).asLongStream().toArray());
    }

    /** [entries, 1]. */
    private NDArray entries(float[] values) {
        Shape shape = new Shape(values.length, 1);
        return values.length == 0 ? manager.zeros(shape) : upload(values, shape);
    }

    @Override
    public SparseMatrix sparse(SparsePattern pattern, float @Nullable [] values) {
        return new TorchSparseMatrix(
                this,
                indices(pattern.rowOf),
                indices(pattern.columnOf),
                values == null ? null : entries(values),
                pattern.rows,
                pattern.columns);
    }

    @Override
    public Cavity cavity(Cavity.Edges edges) {
        SparsePattern incidence = edges.incidence();
        int count = incidence.entries();
        // Each argument of a script costs calls of its own, so both ends of the edges go in one.
        NDArray ends = indices(IntStream.concat(IntStream.of(incidence.rowOf), IntStream.of(incidence.columnOf))
                        .toArray())
                .reshape(2, count);
        NDArray clauseOf = ends.get(0).reshape(count, 1);
        NDArray weights = entries(edges.weights());
        return multipliers -> {
            NDArray weighted = unwrap(multipliers).take(manager, clauseOf).mul(weights);
            return (literals, clauses) -> wrap(
                    script.call("cavity", unwrap(literals), unwrap(clauses), ends, weighted),
                    literals.rows(),
                    literals.columns());
        };
    }

    /**
     * One product that is twice as wide, since a call costs more than its work. In a script, the temporaries that no gradient needs are
     * freed at once.
     */
    @Override
    public PairedLayer pairedLayer(Tensor sumWeight, Tensor differenceWeight, Tensor bias) {
        NDArray weight = unwrap(sumWeight.add(differenceWeight).beside(sumWeight.sub(differenceWeight)));
        return inputs -> wrap(
                script.call("paired", unwrap(concatColumns(inputs)), weight, row(bias)),
                inputs[0].rows(),
                sumWeight.rows());
    }

    @Override
    public Tensor concatRows(Tensor... parts) {
        return concat(0, parts, Stream.of(parts).mapToInt(Tensor::rows).sum(), parts[0].columns());
    }

    @Override
    public Tensor concatColumns(Tensor... parts) {
        return concat(
                1,
                parts,
                parts[0].rows(),
                Stream.of(parts).mapToInt(Tensor::columns).sum());
    }

    private Tensor concat(int axis, Tensor[] parts, int rows, int columns) {
        return parts.length == 1
                ? parts[0]
                : wrap(
                        JniUtils.cat(Stream.of(parts).map(TorchScope::unwrap).toArray(PtNDArray[]::new), axis),
                        rows,
                        columns);
    }

    private static NDList list(List<Tensor> tensors) {
        return new NDList(tensors.stream().<NDArray>map(TorchScope::unwrap).toList());
    }

    @Override
    public Tensor linear(Tensor weight, @Nullable Tensor bias, boolean relu, Tensor... inputs) {
        NDArray y = JniUtils.linear(unwrap(concatColumns(inputs)), unwrap(weight), bias == null ? null : row(bias));
        Tensor result = wrap(y, inputs[0].rows(), weight.rows());
        return relu ? result.relu() : result;
    }

    @Override
    public Tensor layerNorm(Tensor x, Tensor scale, Tensor shift) {
        return wrap(
                JniUtils.layerNorm(unwrap(x), new Shape(x.columns()), row(scale), row(shift), 1e-5),
                x.rows(),
                x.columns());
    }

    private PtNDArray row(Tensor oneRow) {
        NDArray known = flatParameters.get(oneRow);
        return (PtNDArray) (known == null ? unwrap(oneRow).reshape(-1) : known);
    }

    boolean isRecording() {
        return hasGradients() && !paused;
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
        paused = true;
        JniUtils.setGradMode(false);
        try (NDScope temporaries = new NDScope()) {
            temporaries.suppressNotUsedWarning();
            next = step.apply(state);
            NDScope.unregister(list(next));
        } finally {
            paused = false;
            JniUtils.setGradMode(hasGradients());
        }
        Set<Tensor> kept = Collections.newSetFromMap(new IdentityHashMap<>());
        kept.addAll(next);
        state.stream()
                .filter(old -> !kept.contains(old))
                .forEach(old -> unwrap(old).close());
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
