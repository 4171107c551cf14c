package dev.satstream.engine.torch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import ai.djl.Device;
import ai.djl.ndarray.NDManager;
import ai.djl.pytorch.jni.LibUtils;
import com.sun.jna.NativeLibrary;
import dev.satstream.core.io.AtomicFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledOnOs(OS.LINUX)
class LibtorchTest {
    @TempDir
    Path root;

    private Path fake(String version, String... libraries) {
        AtomicFiles.write(root.resolve("build-version"), version + "\n");
        Stream.of(libraries)
                .forEach(name -> AtomicFiles.write(root.resolve("lib").resolve(name), ""));
        return root.resolve("lib");
    }

    private static Libtorch find(boolean wantsCuda, Map<String, Object> settings) {
        return Libtorch.find(name -> settings.getOrDefault(name, "").toString(), wantsCuda);
    }

    @Test
    void anInstalledLibraryComesBeforeADownloadAndNeitherIsUsedUnasked() {
        Path lib = fake("2.7.1+cu128", "libtorch.so", "libtorch_cuda.so");
        Map<String, Object> settings = Map.of("LIBTORCH", root, Libtorch.CUDA, "download");
        assertThat(find(true, settings)).isEqualTo(new Libtorch(lib, true));
        assertThat(find(false, settings)).isEqualTo(Libtorch.BUNDLED);
        assertThat(find(false, Map.of(Libtorch.PATH, "/nowhere:" + lib))).isEqualTo(new Libtorch(lib, true));
        assumeTrue(find(true, Map.of()).equals(Libtorch.BUNDLED), "needs a machine with no libtorch for CUDA");
        assertThat(find(true, Map.of(Libtorch.CUDA, "true"))).isEqualTo(Libtorch.BUNDLED);
        assertThat(find(true, Map.of(Libtorch.CUDA, "download"))).isEqualTo(Libtorch.DOWNLOAD);
    }

    @ParameterizedTest
    @CsvSource({"CXXABI_1.3.15, LD_PRELOAD", "GLIBCXX_3.4.32, LD_PRELOAD", "GLIBC_2.29, glibc 2.29"})
    void aSystemLibraryThatIsTooOldIsNamed(String version, String advice) {
        assertThat(Libtorch.remedy("version `" + version + "' not found (required by libc10.so)"))
                .contains(advice);
    }

    @Test
    void aWrongFolderOrVersionIsNamed() {
        Path lib = fake("2.9.0+cu128", "libtorch.so");
        assertThatThrownBy(() -> find(false, Map.of(Libtorch.PATH, root))).hasMessageContaining("name the lib folder");
        assertThatThrownBy(() -> find(true, Map.of("LIBTORCH", lib))).hasMessageContaining("has no lib/libtorch.so");
        assertThatThrownBy(() -> find(false, Map.of(Libtorch.PATH, lib)))
                .hasMessageContaining("has libtorch 2.9.0, and satstream needs 2.7.1");
        fake("2.9.0+cu128", "libdjl_torch.so");
        assertThat(find(false, Map.of(Libtorch.PATH, lib)).folder()).isEqualTo(lib);
        assertThatThrownBy(() -> Libtorch.isCudaAskedFor(name -> "yes"))
                .hasMessageContaining("true, download or false");
    }

    @ParameterizedTest
    @CsvSource({"false, true, no CUDA runtime", "true, false, no libtorch for CUDA"})
    void eachMissingPartIsToldApart(boolean runtime, boolean library, String problem) {
        assertThat(new Cuda(runtime, library).problems())
                .singleElement()
                .asString()
                .contains(problem);
    }

    @Test
    void theBridgeIsForTheVersionThatIsAskedFor() throws IOException {
        try (InputStream in = getClass().getResourceAsStream("/jnilib/pytorch.properties")) {
            assertThat(new String(in.readAllBytes(), UTF_8)).contains("jni_version=" + Libtorch.VERSION + "-");
        }
        assertThat(getClass().getResource("/jnilib/linux-x86_64/" + Libtorch.CUDA_FLAVOR + "/libdjl_torch.so"))
                .isNotNull();
    }

    /** A process has one libtorch, so each case needs its own. */
    private String loadInAnotherProcess(String mode, Map<String, String> environment) throws Exception {
        ProcessBuilder builder = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                getClass().getName(),
                mode);
        builder.environment().remove(Libtorch.PATH);
        builder.environment()
                .putAll(Map.of("DJL_CACHE_DIR", root.resolve("cache").toString(), "DJL_OFFLINE", "true"));
        builder.environment().putAll(environment);
        Process process = builder.redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        process.waitFor();
        return output;
    }

    @Test
    void aCpuLibtorchInAFolderIsFoundAndComputes() throws Exception {
        Libtorch.BUNDLED.load();
        Path lib = fake("2.7.1+cpu", "libnnapi_backend.so", "libcufile_rdma-0a1b2c3d.so.1");
        try (Stream<Path> files = Files.list(Path.of(LibUtils.getLibtorchPath()))) {
            for (Path file :
                    files.filter(one -> !one.toString().contains("djl_torch")).toList()) {
                Files.createSymbolicLink(lib.resolve(file.getFileName()), file);
            }
        }
        assertThat(loadInAnotherProcess("find", Map.of(Libtorch.PATH, lib.toString())))
                .contains("5.0 from " + lib);
        assertThat(loadInAnotherProcess("find", Map.of("LIBTORCH", root.toString())))
                .contains("5.0 from " + lib);
    }

    @Test
    void aDownloadGetsPastTheBundledLibraryAndHeedsOfflineMode() throws Exception {
        assertThat(loadInAnotherProcess("download", Map.of()))
                .contains("cannot load DJL's download of libtorch: Offline mode");
    }

    @Test
    void aDownloadedLibraryThatIsNotNeededIsNotLoaded() throws Exception {
        Path downloaded = root.resolve("cache/pytorch/2.7.1-cu128-linux-x86_64");
        Stream.of("libcufile_rdma-0a1b2c3d.so.1", "libtorch.so")
                .forEach(name -> AtomicFiles.write(downloaded.resolve(name), ""));

        assertThat(loadInAnotherProcess("download", Map.of()))
                .contains(downloaded + "/libtorch.so")
                .doesNotContain("cufile");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "torch/lib/libcudart-0a1b2c3d.so.12",
                "nvidia/cuda_runtime/lib/libcudart.so.12",
                "nvidia/cu13/lib/libcudart.so.13"
            })
    void theRuntimeThatCameWithLibtorchGoesBeforeAToolkits(String place) throws Exception {
        Path lib = root.resolve("torch/lib");
        AtomicFiles.write(lib.resolve("libtorch.so"), "");
        byte[] anyLibrary = Files.readAllBytes(Path.of(System.getProperty("java.home"), "lib", "libjsig.so"));
        Path runtime = root.resolve(place);
        AtomicFiles.write(runtime, anyLibrary);
        AtomicFiles.write(root.resolve("lib64/libcudart.so"), anyLibrary);
        Map<String, String> environment = Map.of(Libtorch.PATH, lib.toString(), "CUDA_HOME", root.toString());

        assertThat(loadInAnotherProcess("runtime", environment)).contains("runtime " + runtime.toRealPath());
    }

    public static void main(String[] arguments) throws IOException {
        if (arguments[0].equals("runtime")) {
            Cuda.probe();
            System.out.println("runtime "
                    + NativeLibrary.getInstance("cudart").getFile().toPath().toRealPath());
            return;
        }
        Libtorch library = arguments[0].equals("download") ? Libtorch.DOWNLOAD : Libtorch.find(Libtorch::setting, true);
        try (NDManager manager = library.load().newBaseManager(Device.cpu())) {
            System.out.println(
                    manager.create(new float[] {2, 3}).sum().getFloat() + " from " + LibUtils.getLibtorchPath());
        }
    }
}
