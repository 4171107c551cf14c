package dev.satstream.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import dev.satstream.engine.cuda.CudaEngine;
import dev.satstream.engine.cuda.driver.Gpu;
import dev.satstream.engine.torch.TorchEngine;
import dev.satstream.engine.vector.VectorEngine;
import dev.satstream.model.tensor.Engine;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Supplier;

/** The engines by name. That for CUDA is on the real GPU under {@code -Pcuda}, and else on the emulated one. */
public final class Engines {
    public static final boolean REAL_GPU = Boolean.getBoolean("SATSTREAM_CUDA");

    private static final Path EMULATOR = Path.of("target/emulator").toAbsolutePath();
    private static Engine cuda;

    private Engines() {}

    public static Engine named(String name, int threads) {
        return switch (name) {
            case "vector" -> new VectorEngine(threads);
            case "pytorch" -> new TorchEngine(threads);
            default -> cuda();
        };
    }

    public static synchronized Engine cuda() {
        if (cuda == null) {
            if (!REAL_GPU) {
                require(buildEmulator(), "g++ on Linux");
                System.setProperty("jna.library.path", EMULATOR.toString());
            }
            cuda = new CudaEngine(Gpu.find(0));
        }
        return cuda;
    }

    /** Skips the test without an outside tool, except under {@code CI=true}. */
    public static void require(boolean isThere, String tool) {
        assertThat(isThere || !"true".equals(System.getenv("CI")))
                .as("CI needs " + tool)
                .isTrue();
        assumeTrue(isThere, "needs " + tool);
    }

    private static boolean buildEmulator() {
        try {
            return new ProcessBuilder("sh", "src/test/emulator/build", EMULATOR.toString())
                            .redirectError(ProcessBuilder.Redirect.INHERIT)
                            .start()
                            .onExit()
                            .join()
                            .exitValue()
                    == 0;
        } catch (IOException noShell) {
            return false;
        }
    }

    /** Does some work while the emulated GPU has one of the variables that its driver.cpp lists. */
    public static <T> T emulating(String variable, Object value, Supplier<T> work) {
        requireEmulator();
        NativeLibrary.getProcess().getFunction("setenv").invokeInt(new Object[] {variable, value.toString(), 1});
        try {
            return work.get();
        } finally {
            NativeLibrary.getProcess().getFunction("unsetenv").invokeInt(new Object[] {variable});
        }
    }

    /** What some work has asked of the emulated GPU. */
    public record Counts(long launches, long uploads, long uploadedBytes, long downloads) {
        public static Counts of(Runnable work) {
            requireEmulator();
            Pointer counts = NativeLibrary.getInstance("libcuda.so.1").getGlobalVariableAddress("emulatedCounts");
            counts.clear(4 * Long.BYTES);
            work.run();
            long[] all = counts.getLongArray(0, 4);
            return new Counts(all[0], all[1], all[2], all[3]);
        }
    }

    private static void requireEmulator() {
        assumeTrue(!REAL_GPU, "needs the emulated GPU");
        cuda();
    }
}
