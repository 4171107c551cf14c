package dev.satstream.engine.torch;

import ai.djl.Device;
import ai.djl.engine.EngineException;
import ai.djl.ndarray.NDManager;
import ai.djl.pytorch.jni.JniUtils;
import dev.satstream.core.ServiceException;
import dev.satstream.core.Setting;
import dev.satstream.model.tensor.BoundWeights;
import dev.satstream.model.tensor.Engine;
import dev.satstream.model.tensor.Scope;
import java.util.List;

/** PyTorch through DJL, on one device: the reference engine. Nothing may touch DJL before {@link Libtorch} has loaded. */
public final class TorchEngine extends Engine {
    // The most edges times width in one pass. On a CPU it keeps memory flat; smaller passes would be dominated by
    // native calls.
    private static final long CPU_PASS_FLOATS = 640_000;
    private static final long GPU_PASS_FLOATS = 16_000_000;

    private final ai.djl.engine.Engine djl;
    private final Device device;
    private final Script script;
    private final long passBytes;

    /** On the CPU. It loads the native library. */
    public TorchEngine(int threads) {
        this(threads, Libtorch.find(Libtorch::setting, false).load(), Device.cpu(), Long.MAX_VALUE);
    }

    private TorchEngine(int threads, ai.djl.engine.Engine djl, Device device, long passBytes) {
        super(threads);
        this.djl = djl;
        this.device = device;
        this.passBytes = passBytes;
        if (device.isGpu()) {
            requireKernels();
        }
        script = new Script(djl.newBaseManager(device));
    }

    /**
     * On the GPU of this number. Its sums use atomics there, so their last bits differ from run to run.
     *
     * @param passBytes as {@link Engine#passBytes}. The caller knows the GPU's memory, since DJL would open GPU 0 to ask.
     */
    public static TorchEngine onGpu(int number, long passBytes) {
        List<String> problems = Cuda.probe().problems();
        if (!problems.isEmpty()) {
            throw new ServiceException(
                    "PyTorch cannot use cuda:" + number + "; " + String.join("; ", problems),
                    Setting.ENGINE,
                    Setting.DEVICE);
        }
        Libtorch library = Libtorch.find(Libtorch::setting, true);
        ai.djl.engine.Engine djl = library.load();
        if (number >= djl.getGpuCount()) {
            throw new ServiceException(
                    library.describe() + " has loaded, but sees no cuda:" + number
                            + "; do the driver and the CUDA runtime fit each other?",
                    Setting.DEVICE);
        }
        return new TorchEngine(1, djl, Device.gpu(number), passBytes);
    }

    /** An older GPU loads and counts like any other, and fails at its first kernel. */
    private void requireKernels() {
        try (NDManager manager = djl.newBaseManager(device)) {
            manager.create(new float[] {1, 2}).sum().getFloat();
        } catch (EngineException e) {
            throw new ServiceException(
                    "cannot compute on " + device() + ": "
                            + ServiceException.rootMessage(e)
                                    .lines()
                                    .findFirst()
                                    .orElse("")
                            + "; libtorch for CUDA 12.8 needs a GPU of compute capability 7.5 or more",
                    e,
                    Setting.DEVICE);
        }
    }

    @Override
    protected RuntimeException explain(RuntimeException failure) {
        return ServiceException.rootMessage(failure).contains("CUDA out of memory")
                ? new ServiceException(
                        device()
                                + " is out of memory; nvidia-smi shows who else is using it, so wait for them or take another device",
                        failure,
                        Setting.DEVICE)
                : failure;
    }

    @Override
    public long passBytes() {
        return passBytes;
    }

    @Override
    public boolean isGpu() {
        return device.isGpu();
    }

    @Override
    public String name() {
        return "pytorch";
    }

    @Override
    protected String device() {
        return isGpu() ? "cuda:" + device.getDeviceId() : "cpu";
    }

    @Override
    public long passEdges(int width) {
        return (isGpu() ? GPU_PASS_FLOATS : CPU_PASS_FLOATS) / width;
    }

    @Override
    public BoundWeights bind(List<BoundWeights.Dimensions> tensors, float[] weights, boolean gradients) {
        float[] sum = new float[gradients ? weights.length : 0];
        return new BoundWeights() {
            @Override
            public Scope open() {
                // These settings belong to the calling thread. Optimizing a script would change its rounding after a
                // few calls.
                JniUtils.setGraphExecutorOptimize(false);
                JniUtils.setNumThreads(1);
                JniUtils.setGradMode(gradients);
                return new TorchScope(djl.newBaseManager(device), script, tensors, weights, gradients ? sum : null);
            }

            @Override
            public float[] gradient() {
                return sum;
            }
        };
    }
}
