package dev.satstream.trainer;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.trainer.engine.Engine;
import dev.satstream.trainer.engine.torch.TorchEngine;
import dev.satstream.trainer.engine.vector.VectorEngine;
import dev.satstream.vector.VectorSupport;
import java.util.Locale;
import java.util.stream.Stream;

/** Which engine a user asks for. */
public enum EngineChoice {
    /** PyTorch on a GPU or where vectors would be slow, and else the vector engine. */
    AUTO,
    VECTOR,
    PYTORCH;

    /** The device is {@code auto}, {@code cpu}, {@code cuda} or {@code cuda:N}. */
    public Engine load(String device, int threads) {
        BadSettingException.require(
                device.matches("auto|cpu|cuda(:\\d{1,3})?"),
                "the device must be auto, cpu, cuda or cuda:N",
                Setting.DEVICE);
        boolean cuda = device.startsWith("cuda");
        if (this == VECTOR) {
            BadSettingException.require(!cuda, "the vector engine runs only on a CPU", Setting.ENGINE, Setting.DEVICE);
            return new VectorEngine(threads);
        }
        if (this == PYTORCH || cuda || !VectorSupport.isFast()) {
            return new TorchEngine(device, threads);
        }
        if (device.equals("auto") && hasCudaLibrary()) {
            TorchEngine torch = new TorchEngine(device, threads);
            if (torch.isGpu()) {
                return torch;
            }
        }
        return new VectorEngine(threads);
    }

    /** The PyTorch that comes with satstream can see no GPU, so it need not be loaded to ask. */
    private static boolean hasCudaLibrary() {
        return System.getProperty("java.class.path", "").contains("pytorch-native-cu")
                || Stream.of("PYTORCH_LIBRARY_PATH", "PYTORCH_FLAVOR")
                        .anyMatch(name -> System.getenv(name) != null || System.getProperty(name) != null);
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
