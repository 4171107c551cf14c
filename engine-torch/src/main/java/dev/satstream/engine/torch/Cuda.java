package dev.satstream.engine.torch;

import com.sun.jna.NativeLibrary;
import dev.satstream.core.ServiceException;
import dev.satstream.core.io.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** What PyTorch needs for a GPU beside NVIDIA's driver: the CUDA runtime, and a libtorch for CUDA. Asking loads no libtorch. */
public record Cuda(boolean hasRuntime, boolean hasLibrary) {
    public static Cuda probe() {
        Libtorch library = Libtorch.find(Libtorch::setting, true);
        // DJL counts GPUs through the runtime before it loads libtorch, and looks only in the system's folders.
        runtimeFolders(library)
                .filter(Files::isDirectory)
                .flatMap(Cuda::runtimeIn)
                .findFirst()
                .ifPresent(runtime -> NativeLibrary.addSearchPath(
                        "cudart", linkWithPlainName(runtime).toString()));
        return new Cuda(canLoad("cudart"), library.hasCuda());
    }

    /** PyTorch's archive calls it {@code libcudart-HASH.so.12}. */
    private static Stream<Path> runtimeIn(Path folder) {
        try (Stream<Path> files = Files.list(folder)) {
            return files
                    .filter(file -> String.valueOf(file.getFileName()).matches("libcudart(-\\w+)?\\.so.*"))
                    .sorted()
                    .limit(1)
                    .toList()
                    .stream();
        } catch (IOException e) {
            throw TextFiles.unreadable(folder.toString(), e);
        }
    }

    /** JNA prefers the plain name in any folder to a versioned one in an earlier folder. So this gives a folder with a link of that name. */
    private static Path linkWithPlainName(Path runtime) {
        try {
            Path scratch = Files.createTempDirectory("satstream-cuda");
            Path link = Files.createSymbolicLink(scratch.resolve("libcudart.so"), runtime.toAbsolutePath());
            // They are removed in the reverse order.
            scratch.toFile().deleteOnExit();
            link.toFile().deleteOnExit();
            return scratch;
        } catch (IOException e) {
            throw new ServiceException("cannot link to the CUDA runtime " + runtime + ": " + TextFiles.describe(e), e);
        }
    }

    /** Libtorch's own first, then that of PyTorch's Python package, and then the toolkit's. */
    private static Stream<Path> runtimeFolders(Libtorch library) {
        return Stream.concat(
                Stream.ofNullable(library.folder())
                        .flatMap(folder -> Stream.of(
                                folder,
                                folder.resolve("../../nvidia/cuda_runtime/lib"),
                                folder.resolve("../../nvidia/cu13/lib"))),
                Stream.of(Libtorch.setting("CUDA_HOME"), "/usr/local/cuda")
                        .filter(root -> !root.isEmpty())
                        .map(root -> Path.of(root, "lib64")));
    }

    private static boolean canLoad(String name) {
        try {
            NativeLibrary.getInstance(name);
            return true;
        } catch (UnsatisfiedLinkError missing) {
            return false;
        }
    }

    /** Whether the user's settings say that there should be a GPU. */
    public static boolean isAskedFor() {
        return Libtorch.isCudaAskedFor(Libtorch::setting)
                || Libtorch.find(Libtorch::setting, false).hasCuda();
    }

    /** All that is missing, each with its remedy. */
    public List<String> problems() {
        List<String> problems = new ArrayList<>();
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
