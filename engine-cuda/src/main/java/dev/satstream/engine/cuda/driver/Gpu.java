package dev.satstream.engine.cuda.driver;

import com.sun.jna.Native;
import dev.satstream.core.ServiceException;
import dev.satstream.core.Setting;

/**
 * One of NVIDIA's GPUs. Finding it opens no context, and so takes none of its memory.
 *
 * @param number as in {@code cuda:0}
 * @param capability its compute capability, as in 90 for 9.0
 * @param driverMajor the newest major version of CUDA that the driver supports
 */
public record Gpu(int number, String name, int capability, long memoryBytes, int driverMajor) {
    static final int LEAST_DRIVER_MAJOR = 12;
    private static final int LEAST_CAPABILITY = 75;
    // The driver's numbers for these two attributes.
    private static final int CAPABILITY_MAJOR = 75;
    private static final int CAPABILITY_MINOR = 76;

    /** Whether this machine seems to have one, usable or not. */
    public static boolean isPresent() {
        return Driver.isLoaded() && Driver.cuInit(0) != Driver.NO_DEVICE;
    }

    /** Throws a {@link ServiceException} with the remedy, if there is no such GPU or it is too old. */
    public static Gpu find(int number) {
        require(Driver.isLoaded(), "there is no NVIDIA driver; install it, or give the container a GPU");
        int[] value = {0};
        Driver.check(Driver.cuDriverGetVersion(value), "starting");
        int driverMajor = value[0] / 1000;
        require(
                driverMajor >= LEAST_DRIVER_MAJOR,
                "the NVIDIA driver supports only CUDA " + driverMajor + "; upgrade it to one for CUDA 12 or 13");
        int count = count();
        require(
                number < count,
                "there is no cuda:" + number + ", since the driver sees " + count + (count == 1 ? " GPU" : " GPUs")
                        + "; check nvidia-smi and CUDA_VISIBLE_DEVICES");
        int device = handleOf(number);
        byte[] name = new byte[256];
        long[] memory = {0};
        Driver.check(Driver.cuDeviceGetName(name, name.length, device), "starting");
        Driver.check(Driver.cuDeviceTotalMemV2(memory, device), "starting");
        int capability = 10 * attribute(CAPABILITY_MAJOR, device) + attribute(CAPABILITY_MINOR, device);
        Gpu gpu = new Gpu(number, Native.toString(name), capability, memory[0], driverMajor);
        require(
                capability >= LEAST_CAPABILITY,
                gpu + " has compute capability " + capability / 10.0 + ", and satstream needs 7.5 or more");
        return gpu;
    }

    private static int count() {
        int started = Driver.cuInit(0);
        int[] count = {0};
        if (started != Driver.NO_DEVICE) {
            Driver.check(started, "starting");
            Driver.check(Driver.cuDeviceGetCount(count), "starting");
        }
        return count[0];
    }

    static int handleOf(int number) {
        int[] device = {0};
        Driver.check(Driver.cuDeviceGet(device, number), "starting");
        return device[0];
    }

    private static int attribute(int attribute, int device) {
        int[] value = {0};
        Driver.check(Driver.cuDeviceGetAttribute(value, attribute, device), "starting");
        return value[0];
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new ServiceException(otherwise, Setting.DEVICE);
        }
    }

    /** What one training pass may hold. It does not follow the free memory, since a replay must split its batches alike. */
    public long passBytes() {
        return memoryBytes / 4;
    }

    @Override
    public String toString() {
        return "cuda:" + number + " (" + name + ")";
    }
}
