package dev.satstream.pipeline;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.ServiceException;
import dev.satstream.core.Setting;
import dev.satstream.engine.cuda.CudaEngine;
import dev.satstream.engine.cuda.driver.Gpu;
import dev.satstream.engine.torch.Cuda;
import dev.satstream.engine.torch.TorchEngine;
import dev.satstream.engine.vector.VectorEngine;
import dev.satstream.engine.vector.kernel.VectorSupport;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.tensor.Engine;
import java.util.Locale;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Which engine a user asks for. A device is {@code auto}, {@code cpu}, {@code cuda} or {@code cuda:N}. */
public enum EngineChoice {
    /** Our own engine on a GPU, and on a CPU the faster one that can be loaded. */
    AUTO,
    VECTOR,
    CUDA,
    PYTORCH;

    private static final Logger LOG = LoggerFactory.getLogger(EngineChoice.class);

    /** For the default model. */
    public Engine load(String device, int threads) {
        return onGpu(device).orElseGet(() -> onCpu(threads, Architecture.LPGNN_RECURRENT));
    }

    /**
     * An engine that has passed its {@link SelfCheck}; empty if the CPU is to be used. A GPU that cannot be used is an error if it was
     * asked for, and else a warning.
     */
    public Optional<Engine> onGpu(String device) {
        BadSettingException.require(
                device.matches("auto|cpu|cuda(:\\d{1,3})?"),
                "the device must be auto, cpu, cuda or cuda:N",
                Setting.DEVICE);
        BadSettingException.require(
                this != VECTOR || !device.startsWith("cuda"),
                "the vector engine runs only on a CPU",
                Setting.ENGINE,
                Setting.DEVICE);
        BadSettingException.require(
                this != CUDA || !device.equals("cpu"),
                "the cuda engine runs only on a GPU",
                Setting.ENGINE,
                Setting.DEVICE);
        if (device.startsWith("cuda") || this == CUDA) {
            return Optional.of(on(Gpu.find(device.startsWith("cuda:") ? Integer.parseInt(device.substring(5)) : 0)));
        }
        // The libtorch that comes with satstream can use no GPU, so PyTorch looks for one only if it is told of
        // another.
        if (device.equals("cpu") || this == VECTOR || !(Cuda.isAskedFor() || (this == AUTO && Gpu.isPresent()))) {
            return Optional.empty();
        }
        try {
            return Optional.of(on(Gpu.find(0)));
        } catch (ServiceException e) {
            LOG.warn("using the CPU: {}", e.getMessage());
            return Optional.empty();
        }
    }

    private Engine on(Gpu gpu) {
        if (this == PYTORCH) {
            return checked(TorchEngine.onGpu(gpu.number(), gpu.passBytes()));
        }
        try {
            return checked(new CudaEngine(gpu));
        } catch (ServiceException e) {
            if (this == CUDA || !Cuda.probe().problems().isEmpty()) {
                throw e;
            }
            LOG.warn("taking the slower pytorch engine: {}", e.getMessage());
            return PYTORCH.on(gpu);
        }
    }

    private static Engine checked(Engine engine) {
        SelfCheck.requireAgreement(engine, AUTO.onCpu(1, Architecture.LPGNN_RECURRENT));
        return engine;
    }

    public Engine onCpu(int threads, Architecture model) {
        if (this == PYTORCH) {
            return new TorchEngine(threads);
        }
        if (this == VECTOR || (VectorSupport.isFast() && VectorSupport.lanes() >= lanesToBeatPyTorch(model))) {
            return new VectorEngine(threads);
        }
        try {
            return new TorchEngine(threads);
        } catch (ServiceException e) {
            if (VectorSupport.problem().isPresent()) {
                throw e;
            }
            LOG.warn("{}; taking the slower vector engine", e.getMessage());
            return new VectorEngine(threads);
        }
    }

    /**
     * As {@code bench/speed engines} measures it. The default model takes many small steps, on which a call into PyTorch costs more than
     * its work. The others spend their time in wide products, where the length of a vector decides.
     */
    private static int lanesToBeatPyTorch(Architecture model) {
        return model.isRecurrent() ? 4 : 8;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
