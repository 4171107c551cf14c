package dev.satstream.engine.cuda;

import static java.util.Objects.requireNonNullElseGet;

import dev.satstream.core.ServiceException;
import dev.satstream.engine.cuda.driver.Context;
import dev.satstream.engine.cuda.driver.Gpu;
import dev.satstream.model.tensor.BoundWeights;
import dev.satstream.model.tensor.Engine;
import dev.satstream.model.tensor.Scope;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;

/** The engine for one of NVIDIA's GPUs. Passes that are open at once have a stream each, so an evaluation runs beside the training. */
public final class CudaEngine extends Engine {
    // Edges times width. It keeps every matrix far below the largest that a kernel can count.
    private static final long PASS_FLOATS = 64_000_000;

    private final Context context;
    private final Map<KernelSource, Context.Module> modules = new ConcurrentHashMap<>();
    // A stream keeps the memory of its largest pass, and training takes far more than predicting. So each has its own.
    private final Deque<CudaKernels> idleForTraining = new ConcurrentLinkedDeque<>();
    private final Deque<CudaKernels> idleForPredicting = new ConcurrentLinkedDeque<>();

    /** Throws a {@link ServiceException} with the remedy, if the GPU cannot be used. */
    public CudaEngine(Gpu gpu) {
        super(1);
        context = new Context(gpu);
        context.enter();
        module(KernelSource.OPERATIONS);
    }

    @Override
    public String name() {
        return "cuda";
    }

    @Override
    protected String device() {
        return context.gpu.toString();
    }

    @Override
    public boolean isGpu() {
        return true;
    }

    @Override
    public long passEdges(int width) {
        return PASS_FLOATS / width;
    }

    @Override
    public long passBytes() {
        return context.gpu.passBytes();
    }

    /** It is compiled when it is first needed. */
    Context.Module module(KernelSource source) {
        return modules.computeIfAbsent(source, absent -> context.load(source::compile));
    }

    @Override
    public BoundWeights bind(List<BoundWeights.Dimensions> tensors, float[] weights, boolean gradients) {
        float[] sum = new float[gradients ? weights.length : 0];
        return new BoundWeights() {
            @Override
            public Scope open() {
                context.enter();
                CudaKernels kernels = requireNonNullElseGet(
                        idle(gradients).pollFirst(), () -> new CudaKernels(context, module(KernelSource.OPERATIONS)));
                try {
                    return new CudaScope(
                            CudaEngine.this,
                            kernels,
                            CudaScope.Parameters.upload(kernels, tensors, weights, gradients),
                            gradients ? sum : null);
                } catch (RuntimeException e) {
                    takeBack(kernels, gradients);
                    throw e;
                }
            }

            @Override
            public float[] gradient() {
                return sum;
            }
        };
    }

    private Deque<CudaKernels> idle(boolean gradients) {
        return gradients ? idleForTraining : idleForPredicting;
    }

    /** Ends a pass. */
    void takeBack(CudaKernels kernels, boolean gradients) {
        kernels.reset();
        idle(gradients).addFirst(kernels);
    }
}
