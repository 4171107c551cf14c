package dev.satstream.pipeline;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.ServiceException;
import dev.satstream.core.Setting;
import dev.satstream.engine.torch.Cuda;
import dev.satstream.engine.torch.TorchEngine;
import dev.satstream.engine.vector.VectorEngine;
import dev.satstream.engine.vector.kernel.VectorSupport;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.tensor.Engine;
import java.util.Locale;
import org.slf4j.LoggerFactory;

/** Which engine a user asks for. */
public enum EngineChoice {
    /** PyTorch on a GPU, and on a CPU the faster one that can be loaded. */
    AUTO,
    VECTOR,
    PYTORCH;

    /** For the default model. */
    public Engine load(String device, int threads) {
        return load(device, threads, Architecture.LPGNN_RECURRENT);
    }

    /** The device is {@code auto}, {@code cpu}, {@code cuda} or {@code cuda:N}. */
    public Engine load(String device, int threads, Architecture model) {
        String chosen = device(device);
        if (device.equals("auto") && chosen.equals("cpu") && this != VECTOR && Cuda.isAskedFor()) {
            LoggerFactory.getLogger(EngineChoice.class)
                    .warn("using the CPU; {}", String.join("; ", Cuda.probe().problems(0)));
        }
        if (this != AUTO || !chosen.equals("cpu")) {
            return this == VECTOR ? new VectorEngine(threads) : new TorchEngine(chosen, threads);
        }
        if (VectorSupport.isFast() && VectorSupport.lanes() >= lanesToBeatPyTorch(model)) {
            return new VectorEngine(threads);
        }
        try {
            return new TorchEngine(chosen, threads);
        } catch (ServiceException e) {
            if (VectorSupport.problem().isPresent()) {
                throw e;
            }
            LoggerFactory.getLogger(EngineChoice.class).warn("{}; taking the slower vector engine", e.getMessage());
            return new VectorEngine(threads);
        }
    }

    /**
     * As {@code bench/speed engines} measures it. The default model takes many small steps, on which a call into PyTorch costs more than
     * its work. The others spend their time in wide products, where the length of a vector decides.
     */
    private static int lanesToBeatPyTorch(Architecture model) {
        return switch (model) {
            case LPGNN_RECURRENT -> 4;
            case LPGNN, GIN, NLOCALSAT, QUERYSAT -> 8;
        };
    }

    /** The device that {@link #load} will take, which is never {@code auto}. */
    public String device(String asked) {
        BadSettingException.require(
                asked.matches("auto|cpu|cuda(:\\d{1,3})?"),
                "the device must be auto, cpu, cuda or cuda:N",
                Setting.DEVICE);
        BadSettingException.require(
                this != VECTOR || !asked.startsWith("cuda"),
                "the vector engine runs only on a CPU",
                Setting.ENGINE,
                Setting.DEVICE);
        if (!asked.equals("auto")) {
            return asked;
        }
        // The libtorch that comes with satstream can use no GPU, so without being told of another there is nothing to
        // look for.
        return this != VECTOR && Cuda.isAskedFor() && Cuda.probe().problems(0).isEmpty() ? "cuda" : "cpu";
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
