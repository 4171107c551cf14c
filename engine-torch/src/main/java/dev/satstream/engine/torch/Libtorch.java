package dev.satstream.engine.torch;

import static java.util.Objects.requireNonNullElse;

import ai.djl.util.Utils;
import dev.satstream.core.BadInputException;
import dev.satstream.core.ServiceException;
import dev.satstream.core.io.TextFiles;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Enumeration;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * PyTorch's native library: the one for CPUs that comes with satstream, one that is installed, or DJL's download for CUDA.
 *
 * @param folder null unless it is on this machine, outside our jars
 */
record Libtorch(@Nullable Path folder, boolean hasCuda) {
    static final Libtorch BUNDLED = new Libtorch(null, false);
    static final Libtorch DOWNLOAD = new Libtorch(null, true);

    static final String CUDA = "SATSTREAM_CUDA";
    static final String PATH = "PYTORCH_LIBRARY_PATH";
    // DJL's bridge is built for just these.
    static final String VERSION = "2.7.1";
    static final String CUDA_FLAVOR = "cu128";

    private static final String LIBRARY = System.mapLibraryName("torch");
    private static final String BUNDLE = "native/lib/pytorch.properties";

    static {
        // Without these, DJL calls a cloud metadata address and sends telemetry as it starts.
        System.setProperty("OPT_OUT_TRACKING", "true");
        System.setProperty("ai.djl.offline", "true");
        System.setProperty("ai.djl.pytorch.num_interop_threads", "1");
    }

    /** A variable or, as DJL allows, a system property; empty if neither is set. */
    static String setting(String name) {
        return requireNonNullElse(System.getenv(name), System.getProperty(name, ""));
    }

    static boolean isCudaAskedFor(UnaryOperator<String> settings) {
        String value = settings.apply(CUDA);
        BadInputException.require(
                value.matches("|false|true|download"), CUDA + " must be true, download or false, not '" + value + "'");
        return value.matches("true|download");
    }

    /** The usual folders are searched only if CUDA is wanted. */
    static Libtorch find(UnaryOperator<String> settings, boolean wantsCuda) {
        String named = settings.apply(PATH);
        if (!named.isEmpty()) {
            // DJL would pass over a wrong path in silence.
            return Stream.of(named.split(File.pathSeparator))
                    .map(Path::of)
                    .map(path -> path.endsWith(LIBRARY) ? path.resolveSibling("") : path)
                    .filter(Libtorch::isIn)
                    .findFirst()
                    .map(Libtorch::in)
                    .orElseThrow(() -> new BadInputException(PATH + " is " + named + ", which has no " + LIBRARY
                            + "; name the lib folder of a libtorch"));
        }
        if (!wantsCuda) {
            return BUNDLED;
        }
        String root = settings.apply("LIBTORCH");
        BadInputException.require(
                root.isEmpty() || isIn(Path.of(root, "lib")), "LIBTORCH is " + root + ", which has no lib/" + LIBRARY);
        Stream<Path> usual = Stream.concat(
                Stream.of("/opt", "/usr/local", System.getProperty("user.home"))
                        .map(parent -> Path.of(parent, "libtorch", "lib")),
                Stream.of(Utils.getEngineCacheDir("pytorch").resolve(VERSION + "-" + CUDA_FLAVOR + "-linux-x86_64")));
        return (root.isEmpty() ? usual.filter(path -> isIn(path) && hasCuda(path)) : Stream.of(Path.of(root, "lib")))
                .findFirst()
                .map(Libtorch::in)
                .orElse(settings.apply(CUDA).equals("download") ? DOWNLOAD : BUNDLED);
    }

    private static boolean isIn(Path folder) {
        return Files.isRegularFile(folder.resolve(LIBRARY));
    }

    private static boolean hasCuda(Path folder) {
        return Files.exists(folder.resolve(System.mapLibraryName("torch_cuda")));
    }

    /** Another version would fail with no more than the name of a missing symbol, unless it comes with a bridge of its own, which DJL then takes. */
    private static Libtorch in(Path folder) {
        boolean hasBridge = Files.exists(folder.resolve(System.mapLibraryName("djl_torch")));
        // PyTorch's archive has the first file, and its Python package the second.
        Stream.of("build-version", "version.py")
                .map(folder.toAbsolutePath()::resolveSibling)
                .filter(Files::isRegularFile)
                .flatMap(file -> Pattern.compile("\\d+\\.\\d+\\.\\d+")
                        .matcher(TextFiles.read(file))
                        .results())
                .findFirst()
                .ifPresent(found -> BadInputException.require(
                        hasBridge || found.group().equals(VERSION),
                        folder + " has libtorch " + found.group() + ", and satstream needs " + VERSION));
        return new Libtorch(folder, hasCuda(folder));
    }

    /** A process has one library, so only the first call's counts. */
    ai.djl.engine.Engine load() {
        if (equals(BUNDLED) && Libtorch.class.getClassLoader().getResource(BUNDLE) == null) {
            throw new ServiceException("this install has no libtorch; set " + PATH + " to the lib folder of PyTorch "
                    + VERSION + ", or SATSTREAM_CLASSPATH to the jar of ai.djl.pytorch:pytorch-native-cpu:" + VERSION
                    + " for this platform");
        }
        if (folder != null) {
            System.setProperty(PATH, folder.toString());
        }
        if (!equals(BUNDLED)) {
            System.setProperty("ai.djl.pytorch.native_helper", Loader.class.getName());
            // DJL's own guess names a bridge that it does not have.
            System.setProperty("PYTORCH_FLAVOR", hasCuda ? CUDA_FLAVOR : "cpu");
        }
        Thread thread = Thread.currentThread();
        ClassLoader own = thread.getContextClassLoader();
        try {
            if (equals(DOWNLOAD)) {
                LoggerFactory.getLogger(Libtorch.class).info("downloading libtorch for CUDA, some GB, once");
                System.setProperty("ai.djl.offline", "false");
                thread.setContextClassLoader(withoutBundle(own));
            }
            return ai.djl.engine.Engine.getEngine("PyTorch");
        } catch (RuntimeException | LinkageError e) {
            String cause = ServiceException.rootMessage(e);
            throw new ServiceException("cannot load " + describe() + ": " + cause + remedy(cause), e);
        } finally {
            thread.setContextClassLoader(own);
            System.setProperty("ai.djl.offline", "true");
        }
    }

    /** The linker names only a symbol's version, and not what to do about it. */
    static String remedy(String cause) {
        if (cause.contains("CXXABI_") || cause.contains("GLIBCXX_")) {
            return "; it needs a newer libstdc++, so for conda's set LD_PRELOAD=$CONDA_PREFIX/lib/libstdc++.so.6";
        }
        return cause.contains("GLIBC_") ? "; it needs glibc 2.29 or later, and on ARM 2.32" : "";
    }

    /**
     * DJL loads nearly every file of libtorch's folder, and hands each to this class. Its own list of exclusions takes exact names,
     * and those of a download have a hash that is not known beforehand.
     */
    public static final class Loader {
        // The first needs three InfiniBand libraries, and the others are tests or need Python.
        private static final Pattern NOT_NEEDED = Pattern.compile(
                "lib(cufile_rdma|nnapi_backend|shm|aoti_custom_ops|backend_with_compiler|jitbackend_test|torchbind_test)[-.].*");

        private Loader() {}

        public static void load(String file) {
            if (!NOT_NEEDED.matcher(new File(file).getName()).matches()) {
                System.load(file);
            }
        }
    }

    /** DJL downloads nothing while it sees a library among the jars. */
    private static ClassLoader withoutBundle(ClassLoader parent) {
        return new ClassLoader(parent) {
            @Override
            public Enumeration<URL> getResources(String name) throws IOException {
                return name.equals(BUNDLE) ? Collections.emptyEnumeration() : super.getResources(name);
            }
        };
    }

    String describe() {
        return folder != null
                ? "the libtorch in " + folder
                : hasCuda ? "DJL's download of libtorch" : "satstream's own libtorch";
    }
}
