package dev.satstream.engine.cuda.driver;

import com.sun.jna.FunctionMapper;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.ptr.PointerByReference;
import dev.satstream.core.ServiceException;
import dev.satstream.core.Setting;
import java.util.Map;

/** The calls into NVIDIA's driver, under its own names. Handles and addresses are longs, since objects would cost each launch a microsecond. */
final class Driver {
    static final int OUT_OF_MEMORY = 2;
    static final int NO_DEVICE = 100;
    private static final int DEVICE_UNAVAILABLE = 46;

    private static final boolean LOADED = load();

    private Driver() {}

    private static boolean load() {
        try {
            // A name that ends in V2 here ends in _v2 there.
            FunctionMapper names = (library, method) -> method.getName().replaceFirst("V2$", "_v2");
            Native.register(
                    Driver.class,
                    NativeLibrary.getInstance("libcuda.so.1", Map.of(Library.OPTION_FUNCTION_MAPPER, names)));
            return true;
        } catch (LinkageError noDriver) {
            return false;
        }
    }

    static boolean isLoaded() {
        return LOADED;
    }

    /** Throws unless a call has succeeded. */
    static void check(int result, String doing) {
        if (result != 0) {
            PointerByReference text = new PointerByReference();
            String cause = cuGetErrorString(result, text) == 0 ? text.getValue().getString(0) : "error " + result;
            String remedy = result == OUT_OF_MEMORY || result == DEVICE_UNAVAILABLE
                    ? "; nvidia-smi shows who else is using it, so wait for them or take another device"
                    : "; if this goes on, take the device cpu";
            throw new ServiceException("the GPU failed while " + doing + ": " + cause + remedy, Setting.DEVICE);
        }
    }

    private static native int cuGetErrorString(int error, PointerByReference text);

    static native int cuInit(int flags);

    static native int cuDriverGetVersion(int[] version);

    static native int cuDeviceGetCount(int[] count);

    static native int cuDeviceGet(int[] device, int ordinal);

    static native int cuDeviceGetName(byte[] name, int length, int device);

    static native int cuDeviceGetAttribute(int[] value, int attribute, int device);

    static native int cuDeviceTotalMemV2(long[] bytes, int device);

    static native int cuDevicePrimaryCtxRetain(long[] context, int device);

    static native int cuCtxSetCurrent(long context);

    static native int cuModuleLoadData(long[] module, byte[] image);

    static native int cuModuleGetFunction(long[] function, long module, String name);

    static native int cuMemAllocV2(long[] address, long bytes);

    static native int cuMemFreeV2(long address);

    static native int cuMemAllocHostV2(long[] address, long bytes);

    static native int cuStreamCreate(long[] stream, int flags);

    static native int cuStreamSynchronize(long stream);

    static native int cuMemcpyHtoDAsyncV2(long to, long from, long bytes, long stream);

    static native int cuMemcpyDtoHAsyncV2(long to, long from, long bytes, long stream);

    static native int cuLaunchKernel(
            long function,
            int gridX,
            int gridY,
            int gridZ,
            int blockX,
            int blockY,
            int blockZ,
            int sharedBytes,
            long stream,
            long parameters,
            long extra);
}
