package dev.satstream.engine.cuda;

import static java.util.Objects.requireNonNull;

import dev.satstream.engine.cuda.driver.Context;
import dev.satstream.engine.cuda.driver.CudaStream;
import dev.satstream.model.tape.Node;
import dev.satstream.model.tape.Tape;
import dev.satstream.model.tape.TapeScope;
import dev.satstream.model.tensor.BoundWeights;
import dev.satstream.model.tensor.Cavity;
import dev.satstream.model.tensor.HopStack;
import dev.satstream.model.tensor.SparsePattern;
import dev.satstream.model.tensor.Tensor;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A pass on a GPU. The weights go up as it opens, and their gradient comes down at the end of its backward pass. */
final class CudaScope extends TapeScope<DeviceMatrix> {
    /** All weight tensors in one row, their gradients in another, and a node for each tensor. */
    record Parameters(DeviceMatrix gradient, List<Node<DeviceMatrix>> nodes) {
        static Parameters upload(
                CudaKernels kernels, List<BoundWeights.Dimensions> tensors, float[] weights, boolean gradients) {
            DeviceMatrix values = kernels.arena.take(1, weights.length);
            kernels.load(weights, 0, values);
            DeviceMatrix gradient = gradients ? kernels.arena.lasting(1, weights.length) : DeviceMatrix.ABSENT;
            List<Node<DeviceMatrix>> nodes = new ArrayList<>();
            int first = 0;
            for (BoundWeights.Dimensions tensor : tensors) {
                nodes.add(Node.parameter(
                        values.part(first, tensor.rows(), tensor.columns()),
                        gradients ? gradient.part(first, tensor.rows(), tensor.columns()) : null));
                first += tensor.size();
            }
            return new Parameters(gradient, nodes);
        }
    }

    private final CudaEngine engine;
    private final CudaKernels kernels;
    private final Parameters parameters;
    private final float @Nullable [] gradientSum;

    /** The sum is null for a pass without gradients. */
    CudaScope(CudaEngine engine, CudaKernels kernels, Parameters parameters, float @Nullable [] gradientSum) {
        super(new Tape<>(kernels, kernels.arena, gradientSum != null), parameters.nodes);
        this.engine = engine;
        this.kernels = kernels;
        this.parameters = parameters;
        this.gradientSum = gradientSum;
    }

    @Override
    public boolean isOnDevice() {
        return true;
    }

    @Override
    public Tensor noise(SparsePattern formulas, long[] seeds, int width) {
        DeviceMatrix noise = blank(2 * formulas.columns, width);
        // The padding node of an empty batch belongs to no formula.
        if (formulas.entries() < formulas.columns) {
            kernels.fill(0, noise);
        }
        ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES * seeds.length).order(ByteOrder.nativeOrder());
        bytes.asLongBuffer().put(seeds);
        int[] words = new int[2 * seeds.length];
        bytes.asIntBuffer().get(words);
        kernels.queue.launch(
                "noise",
                CudaStream.Grid.of(seeds.length, ElementQueue.THREADS),
                kernels.addressOf(formulas.compressed().starts()),
                kernels.addressOf(words),
                noise.address(),
                noise.size() / 2,
                width);
        return constant(noise);
    }

    @Override
    public Optional<HopStack> fusedHops(List<HopStack.Weights> hops, Cavity.Edges edges) {
        if (!FusedHops.supports(tape, hops)) {
            return Optional.empty();
        }
        Context.Module module =
                engine.module(KernelSource.hops(hops.get(0).message().rows()));
        return Optional.of(new FusedHops(this, tape, kernels, module, hops, edges));
    }

    @Override
    public void backward(Tensor loss, float share) {
        super.backward(loss, share);
        parameters.nodes.forEach(tape::finalGradient);
        float[] sum = requireNonNull(gradientSum);
        float[] gradient = kernels.store(parameters.gradient);
        for (int i = 0; i < sum.length; i++) {
            sum[i] += gradient[i];
        }
    }

    @Override
    public void close() {
        engine.takeBack(kernels, gradientSum != null);
    }
}
