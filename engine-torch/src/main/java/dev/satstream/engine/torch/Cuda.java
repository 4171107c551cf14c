package dev.satstream.engine.torch;

import com.sun.jna.NativeLibrary;
import dev.satstream.core.ServiceException;
import dev.satstream.core.io.TextFiles;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What this machine has of the three things that a GPU needs: NVIDIA's driver, the CUDA runtime, and a libtorch for CUDA. Asking loads no libtorch.
 *
 * @param driverVersion the newest CUDA that the driver supports, as in 12080; 0 with no driver
 */
public record Cuda(int driverVersion, int gpus, boolean hasRuntime, boolean hasLibrary) {
    private static final int LEAST_DRIVER = 12_000;

    public static Cuda probe() {
        Libtorch library = Libtorch.find(Libtorch::setting, true);
        int[] version = {0};
        int[] gpus = {0};
        load("libcuda.so.1").ifPresent(driver -> {
            driver.getFunction("cuDriverGetVersion").invokeInt(new Object[] {version});
            if (driver.getFunction("cuInit").invokeInt(new Object[] {0}) == 0) {
                driver.getFunction("cuDeviceGetCount").invokeInt(new Object[] {gpus});
            }
        });
        // DJL counts GPUs through the runtime before it loads libtorch, and looks only in the system's folders.
        runtimeFolders(library).forEach(folder -> NativeLibrary.addSearchPath("cudart", folder.toString()));
        return new Cuda(version[0], gpus[0], load("cudart").isPresent(), library.hasCuda());
    }

    /** PyTorch's archive calls the runtime {@code libcudart-HASH.so.12}, and JNA finds it only under its plain name. So this gives a folder with a link to it. */
    private static Path withPlainName(Path folder) {
        try (DirectoryStream<Path> found = Files.newDirectoryStream(folder, "libcudart-*.so*")) {
            Iterator<Path> runtimes = found.iterator();
            if (!runtimes.hasNext()) {
                return folder;
            }
            Path scratch = Files.createTempDirectory("satstream-cuda");
            Path link = Files.createSymbolicLink(
                    scratch.resolve("libcudart.so"), runtimes.next().toAbsolutePath());
            // They are removed in the reverse order.
            scratch.toFile().deleteOnExit();
            link.toFile().deleteOnExit();
            return scratch;
        } catch (IOException e) {
            throw new ServiceException(
                    "cannot link to the CUDA runtime in " + folder + ": " + TextFiles.describe(e), e);
        }
    }

    /** Libtorch's own first, then that of PyTorch's Python package, and then the toolkit's. */
    private static Stream<Path> runtimeFolders(Libtorch library) {
        return Stream.concat(
                Stream.ofNullable(library.folder())
                        .flatMap(folder ->
                                Stream.of(withPlainName(folder), folder.resolve("../../nvidia/cuda_runtime/lib"))),
                Stream.of(Libtorch.setting("CUDA_HOME"), "/usr/local/cuda")
                        .filter(root -> !root.isEmpty())
                        .map(root -> Path.of(root, "lib64")));
    }

    private static Optional<NativeLibrary> load(String name) {
        try {
            return Optional.of(NativeLibrary.getInstance(name));
        } catch (UnsatisfiedLinkError missing) {
            return Optional.empty();
        }
    }

    /** Whether the user's settings say that there should be a GPU. */
    public static boolean isAskedFor() {
        return Libtorch.isCudaAskedFor(Libtorch::setting)
                || Libtorch.find(Libtorch::setting, false).hasCuda();
    }

    /** All that keeps the GPU of this number from being used, each with its remedy. */
    public List<String> problems(int gpu) {
        List<String> problems = new ArrayList<>();
        if (driverVersion == 0) {
            problems.add("no NVIDIA driver: install it, or give the container a GPU");
        } else if (driverVersion < LEAST_DRIVER) {
            problems.add(
                    "the NVIDIA driver supports only CUDA " + driverVersion / 1000 + ": upgrade it to one for CUDA 12");
        } else if (gpu >= gpus) {
            problems.add("the driver sees " + gpus + " GPUs: check nvidia-smi and CUDA_VISIBLE_DEVICES");
        }
        if (!hasRuntime) {
            problems.add("no CUDA runtime: install libcudart 12, or set CUDA_HOME");
        }
        if (!hasLibrary) {
            problems.add("no libtorch for CUDA: set " + Libtorch.PATH + " to the lib folder of libtorch "
                    + Libtorch.VERSION + "+" + Libtorch.CUDA_FLAVOR + ", or " + Libtorch.CUDA + "=download");
        }
        return problems;
    }
}
