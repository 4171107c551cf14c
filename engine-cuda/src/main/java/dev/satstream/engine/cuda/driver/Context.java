package dev.satstream.engine.cuda.driver;

import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;

/** This process's hold on a GPU, for as long as it lives. A thread calls {@link #enter} before anything else. Thread-safe. */
public final class Context {
    /** A compiled kernel. */
    public record Kernel(String name, long handle) {}

    /** The kernels of one source file. */
    public static final class Module {
        private final long handle;
        private final Map<String, Kernel> kernels = new ConcurrentHashMap<>();

        private Module(long handle) {
            this.handle = handle;
        }

        public Kernel kernel(String name) {
            return kernels.computeIfAbsent(name, absent -> {
                long[] function = {0};
                Driver.check(Driver.cuModuleGetFunction(function, handle, name), "loading " + name);
                return new Kernel(name, function[0]);
            });
        }
    }

    public final Gpu gpu;
    private final Nvrtc compiler;
    private final long handle;

    public Context(Gpu gpu) {
        this.gpu = gpu;
        compiler = Nvrtc.find(gpu);
        // The primary context is the one that PyTorch in the same process would use too.
        long[] context = {0};
        Driver.check(Driver.cuDevicePrimaryCtxRetain(context, Gpu.handleOf(gpu.number())), "opening " + gpu);
        handle = context[0];
    }

    public void enter() {
        Driver.check(Driver.cuCtxSetCurrent(handle), "starting a pass");
    }

    /** Compiles a source for this GPU, by a function that gets the compiler and the compute capability. */
    public Module load(BiFunction<Nvrtc, Integer, byte[]> compile) {
        long[] module = {0};
        Driver.check(Driver.cuModuleLoadData(module, compile.apply(compiler, gpu.capability())), "loading its kernels");
        return new Module(module[0]);
    }

    /** The address of so many bytes on the GPU; empty if it has no room for them. */
    public OptionalLong allocate(long bytes) {
        long[] address = {0};
        int result = Driver.cuMemAllocV2(address, bytes);
        if (result == Driver.OUT_OF_MEMORY) {
            return OptionalLong.empty();
        }
        Driver.check(result, "taking memory");
        return OptionalLong.of(address[0]);
    }

    public void free(long address) {
        Driver.check(Driver.cuMemFreeV2(address), "giving memory back");
    }
}
