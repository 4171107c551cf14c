package dev.satstream.engine.vector.kernel;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/**
 * Finds where the vectors of an array are aligned. The JVM aligns arrays to 8 bytes only, and with 512 bits every unaligned
 * load straddles two cache lines. The garbage collector may move an array at any time, so the answer is only a hint. No result
 * depends on it.
 */
final class Alignment {
    // Where HotSpot puts the first element of an array, unless its headers are of an unusual size.
    private static final int HEADER_BYTES = 16;
    private static final @Nullable MethodHandle READ_INT = reader();
    // A compressed reference counts in units of 8 bytes, unless the whole heap lies below 4 GiB.
    private static final int SHIFT =
            System.getProperty("java.vm.compressedOopsMode", "32-bit").equals("32-bit") ? 0 : 3;

    private Alignment() {}

    /** Null where the JVM lacks the method, or would warn of its use. */
    private static @Nullable MethodHandle reader() {
        String access = System.getProperty(
                "sun.misc.unsafe.memory.access", Runtime.version().feature() < 24 ? "allow" : "warn");
        if (!access.equals("allow")) {
            return null;
        }
        try {
            Class<?> unsafe = Class.forName("sun.misc.Unsafe");
            Field instance = unsafe.getDeclaredField("theUnsafe");
            instance.setAccessible(true);
            boolean usualHeaders = unsafe.getField("ARRAY_OBJECT_BASE_OFFSET").getInt(null) == HEADER_BYTES;
            return usualHeaders
                    ? MethodHandles.lookup()
                            .findVirtual(unsafe, "getInt", MethodType.methodType(int.class, Object.class, long.class))
                            .bindTo(instance.get(null))
                    : null;
        } catch (ReflectiveOperationException | RuntimeException unavailable) {
            return null;
        }
    }

    /** How many floats from this index on come before the next aligned vector; 0 if that cannot be known. */
    static int gap(float[] data, int index) {
        if (READ_INT == null) {
            return 0;
        }
        try {
            int address = (int) READ_INT.invokeExact((Object) new Object[] {data}, (long) HEADER_BYTES) << SHIFT;
            return -((address + HEADER_BYTES) / Float.BYTES + index) & (Lanes.COUNT - 1);
        } catch (Error e) {
            throw e;
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }
}
