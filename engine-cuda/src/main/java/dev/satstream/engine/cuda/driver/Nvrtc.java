package dev.satstream.engine.cuda.driver;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.sun.jna.Library;
import com.sun.jna.Native;
import dev.satstream.core.ServiceException;
import dev.satstream.core.Setting;
import dev.satstream.core.io.TextFiles;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** NVIDIA's runtime compiler, which is the one library that the engine needs beside the driver. Thread-safe. */
public final class Nvrtc {
    private static final int NEWEST_MAJOR = 13;
    // Where pip's packages for CUDA 12 and 13 put it, and conda's. The first entry of the path is the working folder.
    private static final String PYTHON_FOLDERS = """
            import sys
            for root in filter(None, sys.path):
                print(root + "/nvidia/cuda_nvrtc/lib", root + "/nvidia/cu13/lib", sep="\\n")
            print(sys.prefix + "/lib")
            """;

    /** Under NVRTC's own names. */
    private interface Calls extends Library {
        String nvrtcGetErrorString(int result);

        int nvrtcCreateProgram(
                long[] program, String source, String name, int headers, String[] headerSources, String[] headerNames);

        int nvrtcCompileProgram(long program, int count, String[] options);

        int nvrtcGetProgramLogSize(long program, long[] size);

        int nvrtcGetProgramLog(long program, byte[] log);

        int nvrtcGetCUBINSize(long program, long[] size);

        int nvrtcGetCUBIN(long program, byte[] image);

        int nvrtcDestroyProgram(long[] program);
    }

    private final String file;
    private final Calls calls;

    /** Loads the library with this path, or with this name from the system's folders. */
    public Nvrtc(String file) {
        this.file = file;
        calls = Native.load(file, Calls.class);
        // NVRTC opens its other half by name, and not every package of it tells the linker where that is.
        Path folder = Path.of(file).getParent();
        if (folder != null) {
            try (DirectoryStream<Path> builtins = Files.newDirectoryStream(
                    folder, Path.of(file).getFileName().toString().replace(".so", "-builtins.so") + ".?")) {
                builtins.forEach(library -> System.load(library.toAbsolutePath().toString()));
            } catch (IOException e) {
                throw TextFiles.unreadable(folder.toString(), e);
            }
        }
    }

    /** The first one whose code this GPU's driver can load: the system's, that of the user's Python, or a toolkit's. */
    static Nvrtc find(Gpu gpu) {
        int newest = Math.min(NEWEST_MAJOR, gpu.driverMajor());
        List<String> names = IntStream.iterate(newest, major -> major >= Gpu.LEAST_DRIVER_MAJOR, major -> major - 1)
                .mapToObj(major -> "libnvrtc.so." + major)
                .toList();
        return firstOf(names.stream())
                .or(() -> firstOf(folders()
                        .flatMap(folder -> names.stream().map(folder::resolve))
                        .filter(Files::isRegularFile)
                        .map(Path::toString)))
                .orElseThrow(() -> new ServiceException(
                        gpu
                                + " needs NVIDIA's runtime compiler, NVRTC; add it with 'pip install nvidia-cuda-nvrtc-cu12'",
                        Setting.DEVICE));
    }

    private static Optional<Nvrtc> firstOf(Stream<String> files) {
        return files.toList().stream()
                .flatMap(file -> {
                    try {
                        return Stream.of(new Nvrtc(file));
                    } catch (UnsatisfiedLinkError missing) {
                        return Stream.empty();
                    }
                })
                .findFirst();
    }

    private static Stream<Path> folders() {
        Stream<Path> toolkits = Stream.concat(
                        Stream.ofNullable(System.getenv("CUDA_HOME")), Stream.of("/usr/local/cuda"))
                .map(root -> Path.of(root, "lib64"));
        return Stream.concat(pythonFolders().stream().map(Path::of), toolkits);
    }

    /** The Python package names its own interpreter, which need not be on the PATH. */
    private static List<String> pythonFolders() {
        try {
            Process python = new ProcessBuilder(
                            requireNonNullElse(System.getenv("SATSTREAM_PYTHON"), "python3"), "-c", PYTHON_FOLDERS)
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            try (BufferedReader lines = python.inputReader(UTF_8)) {
                return lines.lines().toList();
            }
        } catch (IOException noPython) {
            return List.of();
        }
    }

    /**
     * Machine code for one compute capability. It is not PTX, which a driver refuses if the compiler is newer than itself.
     *
     * @param headers the text of each file that the source includes, by its name
     */
    public byte[] compile(
            String name, String source, Map<String, String> headers, int capability, List<String> defines) {
        String[] options = Stream.concat(
                        Stream.of("-arch=sm_" + capability, "-std=c++17"),
                        defines.stream().map(define -> "-D" + define))
                .toArray(String[]::new);
        long[] program = {0};
        check(calls.nvrtcCreateProgram(
                program,
                source,
                name,
                headers.size(),
                headers.values().toArray(String[]::new),
                headers.keySet().toArray(String[]::new)));
        try {
            long[] size = {0};
            if (calls.nvrtcCompileProgram(program[0], options.length, options) != 0) {
                check(calls.nvrtcGetProgramLogSize(program[0], size));
                byte[] log = new byte[(int) size[0]];
                check(calls.nvrtcGetProgramLog(program[0], log));
                throw new ServiceException(
                        file + " cannot compile " + name + " for compute capability " + capability / 10.0
                                + ", so try a newer NVRTC: "
                                + Native.toString(log).strip(),
                        Setting.DEVICE);
            }
            check(calls.nvrtcGetCUBINSize(program[0], size));
            byte[] image = new byte[(int) size[0]];
            check(calls.nvrtcGetCUBIN(program[0], image));
            return image;
        } finally {
            calls.nvrtcDestroyProgram(program);
        }
    }

    private void check(int result) {
        if (result != 0) {
            throw new ServiceException(file + " has failed: " + calls.nvrtcGetErrorString(result), Setting.DEVICE);
        }
    }
}
