package dev.satstream.trainer.engine.torch;

import ai.djl.Device;
import ai.djl.engine.EngineException;
import ai.djl.pytorch.jni.JniUtils;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.ServiceException;
import dev.satstream.core.Setting;
import dev.satstream.trainer.engine.BoundWeights;
import dev.satstream.trainer.engine.Engine;
import dev.satstream.trainer.engine.Scope;
import java.util.List;

/** PyTorch through DJL, on one device: the reference engine. Nothing else may touch DJL before this class has loaded. */
public final class TorchEngine extends Engine {
    // The most edges times width in one pass. On a CPU it keeps memory flat; smaller passes would be dominated by
    // native calls.
    private static final long CPU_PASS_FLOATS = 640_000;
    private static final long GPU_PASS_FLOATS = 16_000_000;

    static {
        // Without these, DJL calls a cloud metadata address and sends telemetry as it starts.
        System.setProperty("OPT_OUT_TRACKING", "true");
        System.setProperty("ai.djl.offline", "true");
        System.setProperty("ai.djl.pytorch.num_interop_threads", "1");
    }

    private final ai.djl.engine.Engine djl;
    private final Device device;

    /** Loads the native library. The device is {@code auto}, {@code cpu}, {@code cuda} or {@code cuda:N}. */
    public TorchEngine(String device, int threads) {
        super(threads);
        try {
            djl = ai.djl.engine.Engine.getEngine("PyTorch");
        } catch (EngineException e) {
            throw new ServiceException("cannot load PyTorch's native library: " + ServiceException.rootMessage(e), e);
        }
        int gpus = device.equals("cpu") ? 0 : djl.getGpuCount();
        int wanted = device.startsWith("cuda:") ? Integer.parseInt(device.substring(5)) : 0;
        BadSettingException.require(
                !device.startsWith("cuda") || wanted < gpus,
                "the device is " + device + ", but PyTorch sees " + gpus
                        + " GPUs; for CUDA, build with SATSTREAM_CUDA=true or"
                        + " set PYTORCH_LIBRARY_PATH, and check the driver with nvidia-smi; otherwise use the device cpu",
                Setting.DEVICE);
        this.device = gpus == 0 ? Device.cpu() : Device.gpu(wanted);
    }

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
                // Both settings belong to the calling thread.
                JniUtils.setNumThreads(1);
                JniUtils.setGradMode(gradients);
                return new TorchScope(djl.newBaseManager(device), tensors, weights, gradients ? sum : null);
            }

            @Override
            public float[] gradient() {
                return sum;
            }
        };
    }
}
