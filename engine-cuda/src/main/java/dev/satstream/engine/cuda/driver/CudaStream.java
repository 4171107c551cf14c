package dev.satstream.engine.cuda.driver;

import com.sun.jna.Memory;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;
import java.util.function.BiConsumer;

/** Copies and launches, which the GPU takes in order while Java goes on. Only a download waits. For one thread at a time. */
public final class CudaStream {
    private static final int NON_BLOCKING = 1;
    private static final int STAGING_WORDS = 4 << 20;
    // The driver's limit on a kernel's parameters, and more pointers to them than any kernel needs.
    private static final int PARAMETER_BYTES = 4096;
    private static final int POINTER_BYTES = 256;

    /** A parameter that is a struct. It writes its fields as C lays them out. */
    public interface Struct {
        void writeTo(ByteBuffer out);
    }

    /** The blocks of a launch, and the threads of each. */
    public record Grid(int x, int y, int z, int threads) {
        public static Grid of(int blocks, int threads) {
            return new Grid(blocks, 1, 1, threads);
        }
    }

    private final long handle;
    // The GPU copies from pinned memory by itself, and from any other only while the caller waits.
    private final long stagingAddress;
    private final ByteBuffer staging;
    private final Memory parameterMemory = new Memory(POINTER_BYTES + PARAMETER_BYTES);
    private final ByteBuffer parameters = parameterMemory.getByteBuffer(0, parameterMemory.size());
    // Copies that the GPU may not have made yet still need these.
    private int stagedWords;

    public CudaStream() {
        long[] result = {0};
        Driver.check(Driver.cuStreamCreate(result, NON_BLOCKING), "starting a pass");
        handle = result[0];
        Driver.check(Driver.cuMemAllocHostV2(result, 4L * STAGING_WORDS), "pinning memory");
        stagingAddress = result[0];
        staging = new Pointer(stagingAddress).getByteBuffer(0, 4L * STAGING_WORDS);
    }

    /** An argument is an {@code Integer}, a {@code Long} for an address, or a {@link Struct}. An empty grid does nothing. */
    public void launch(Context.Kernel kernel, Grid grid, Object... arguments) {
        if (grid.x == 0) {
            return;
        }
        long table = Pointer.nativeValue(parameterMemory);
        parameters.position(POINTER_BYTES);
        for (int i = 0; i < arguments.length; i++) {
            parameters.putLong(Long.BYTES * i, table + parameters.position());
            if (arguments[i] instanceof Struct struct) {
                struct.writeTo(parameters);
            } else if (arguments[i] instanceof Integer number) {
                parameters.putInt(number).putInt(0);
            } else {
                parameters.putLong((Long) arguments[i]);
            }
        }
        // The driver reads no further. With this end, the tests' stand-in for it can check the size of every argument.
        parameters
                .putLong(Long.BYTES * arguments.length, table + parameters.position())
                .putLong(Long.BYTES * (arguments.length + 1), 0);
        int result =
                Driver.cuLaunchKernel(kernel.handle(), grid.x, grid.y, grid.z, grid.threads, 1, 1, 0, handle, table, 0);
        if (result != 0) {
            Driver.check(result, "launching " + kernel.name());
        }
    }

    public void upload(float[] values, int from, int count, long to) {
        upload(count, to, (done, words) -> staging.asFloatBuffer().put(stagedWords, values, from + done, words));
    }

    public void upload(int[] values, long to) {
        upload(values.length, to, (done, words) -> staging.asIntBuffer().put(stagedWords, values, done, words));
    }

    /** The function stages so many words after those that are done. */
    private void upload(int count, long to, BiConsumer<Integer, Integer> stage) {
        for (int done = 0; done < count; done += STAGING_WORDS) {
            int words = Math.min(STAGING_WORDS, count - done);
            if (stagedWords + words > STAGING_WORDS) {
                await();
            }
            stage.accept(done, words);
            Driver.check(
                    Driver.cuMemcpyHtoDAsyncV2(to + 4L * done, stagingAddress + 4L * stagedWords, 4L * words, handle),
                    "copying a batch");
            stagedWords += words;
        }
    }

    public float[] download(long from, int count) {
        float[] values = new float[count];
        for (int done = 0; done < count; done += STAGING_WORDS) {
            int words = Math.min(STAGING_WORDS, count - done);
            Driver.check(
                    Driver.cuMemcpyDtoHAsyncV2(stagingAddress, from + 4L * done, 4L * words, handle),
                    "copying a result");
            await();
            staging.asFloatBuffer().get(0, values, done, words);
        }
        return values;
    }

    /** Waits until the GPU has done all that it was given. */
    public void await() {
        Driver.check(Driver.cuStreamSynchronize(handle), "computing");
        stagedWords = 0;
    }
}
