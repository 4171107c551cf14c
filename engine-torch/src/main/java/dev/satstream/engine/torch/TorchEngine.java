package dev.satstream.engine.torch;

import ai.djl.Device;
import ai.djl.engine.EngineException;
import ai.djl.ndarray.NDManager;
import ai.djl.pytorch.jni.JniUtils;
import ai.djl.util.cuda.CudaUtils;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.ServiceException;
import dev.satstream.core.Setting;
import dev.satstream.model.tensor.BoundWeights;
import dev.satstream.model.tensor.Engine;
import dev.satstream.model.tensor.Scope;
import java.lang.management.MemoryUsage;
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

    /** Loads the native library. The device is {@code cpu}, {@code cuda} or {@code cuda:N}. */
    public TorchEngine(String device, int threads) {
        super(threads);
        boolean cuda = device.startsWith("cuda");
        int number = device.startsWith("cuda:") ? Integer.parseInt(device.substring(5)) : 0;
        List<String> problems = cuda ? Cuda.probe().problems(number) : List.of();
        BadSettingException.require(
                problems.isEmpty(),
                "cannot use " + device + "; " + String.join("; ", problems) + "; otherwise use the device cpu",
                Setting.DEVICE);
        Libtorch library = Libtorch.find(Libtorch::setting, cuda);
        djl = library.load();
        BadSettingException.require(
                !cuda || number < djl.getGpuCount(),
                library.describe() + " has loaded, but sees no " + device
                        + "; do the driver and the CUDA runtime fit each other?",
                Setting.DEVICE);
        this.device = cuda ? Device.gpu(number) : Device.cpu();
        if (cuda) {
            requireKernels();
        }
        script = new Script(djl.newBaseManager(this.device));
        passBytes = cuda ? freeBytes(this.device) / 2 : Long.MAX_VALUE;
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

    private static long freeBytes(Device gpu) {
        MemoryUsage memory = CudaUtils.getGpuMemory(gpu);
        return Math.max(2, memory.getMax() - memory.getCommitted());
    }

    /** Half of what was free, since the backward pass and PyTorch's allocator need room too. */
    @Override
    public long passBytes() {
        return passBytes;
    }

    private boolean isGpu() {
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
    public int parallelism() {
        return isGpu() ? 1 : super.parallelism();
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
