package dev.satstream.trainer.engine;

import ai.djl.Device;
import ai.djl.engine.Engine;
import ai.djl.engine.EngineException;
import ai.djl.pytorch.jni.JniUtils;
import dev.satstream.core.Background;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.ServiceException;
import dev.satstream.core.Setting;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** The PyTorch engine on one device. Nothing else may touch DJL before this class has loaded. */
public final class Torch {
    static {
        // Without these, DJL calls a cloud metadata address and sends telemetry as it starts.
        System.setProperty("OPT_OUT_TRACKING", "true");
        System.setProperty("ai.djl.offline", "true");
        System.setProperty("ai.djl.pytorch.num_interop_threads", "1");
    }

    private final Engine engine;
    private final Device device;
    private final int threads;
    private final ThreadPoolExecutor workers;

    /** Loads the native library. The device is {@code auto}, {@code cpu}, {@code cuda} or {@code cuda:N}. */
    public Torch(String device, int threads) {
        BadSettingException.require(
                threads >= 1 && threads <= 1024, "the threads must be from 1 to 1024", Setting.THREADS);
        BadSettingException.require(
                device.matches("auto|cpu|cuda(:\\d{1,3})?"),
                "the device must be auto, cpu, cuda or cuda:N",
                Setting.DEVICE);
        this.threads = threads;
        workers = new ThreadPoolExecutor(threads, threads, 5, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), task -> {
            Thread thread = new Thread(task, "satstream-torch");
            thread.setDaemon(true);
            return thread;
        });
        workers.allowCoreThreadTimeOut(true);
        try {
            engine = Engine.getEngine("PyTorch");
        } catch (EngineException e) {
            throw new ServiceException("cannot load PyTorch's native library: " + ServiceException.rootMessage(e), e);
        }
        int gpus = device.equals("cpu") ? 0 : engine.getGpuCount();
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

    /** How many passes are best run at once. */
    public int parallelism() {
        return device.isGpu() ? 1 : threads;
    }

    /**
     * Works on the parts side by side, and returns the results in order. These tensors are too small for PyTorch to
     * share one operation between threads with any gain, so each thread gets formulas of its own.
     */
    public <P, R> List<R> map(List<P> parts, Function<P, R> work) {
        List<CompletableFuture<R>> results = parts.stream()
                .map(part -> CompletableFuture.supplyAsync(() -> work.apply(part), workers))
                .toList();
        // Even after a failure, so that no worker is still in native code when the caller goes on or exits.
        CompletableFuture.allOf(results.toArray(CompletableFuture<?>[]::new))
                .exceptionally(failure -> null)
                .join();
        return results.stream().map(Background::join).toList();
    }

    /** Opens a scope for one forward pass, and its backward pass if gradients are wanted, on this thread. */
    public Tensors open(boolean gradients) {
        // Both settings belong to the calling thread.
        JniUtils.setNumThreads(1);
        JniUtils.setGradMode(gradients);
        return new Tensors(engine.newBaseManager(device));
    }

    /** The device and thread count, on which the exact weights depend. */
    public String describe() {
        return (device.isGpu() ? "cuda:" + device.getDeviceId() : "cpu") + ", " + threads
                + (threads == 1 ? " thread" : " threads");
    }
}
