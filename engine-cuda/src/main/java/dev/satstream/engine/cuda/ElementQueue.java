package dev.satstream.engine.cuda;

import static dev.satstream.engine.cuda.DeviceMatrix.ABSENT;

import dev.satstream.engine.cuda.driver.Context;
import dev.satstream.engine.cuda.driver.CudaStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/**
 * A stream, and the operations that wait to go into it as one launch of the kernel {@code elements}. There thread i computes
 * element i of each operation in turn. So a launch can take one more operation unless a thread would then touch an element that
 * another one writes. That fuses the search's rule, the features and the loss, with no device code of their own.
 */
final class ElementQueue {
    /** Of a block, as in operations.cu. */
    static final int THREADS = 256;

    private static final int MAX_INSTRUCTIONS = 24;
    private static final int INSTRUCTION_BYTES = 120;
    private static final int HEADER_BYTES = 8;

    /** As in operations.cu. */
    enum Operation {
        /** scale a b + shift + c. An absent factor is 1. */
        MULTIPLY_ADD,
        DIVIDE,
        /** b where a is positive. */
        GATE,
        SIGMOID,
        TANH,
        SOFTPLUS,
        EXP,
        LOG,
        SQRT,
        STEP,
        /** c + the matrix product of a and b. */
        PRODUCT,
        /** c + aᵀ b, with a row of the result for each share of their rows. An absent a is a column of ones. */
        PARTS,
        /** c + a sparse matrix times a. */
        SPARSE;

        /** Whether a thread reads only its own element of a and of b, as it always does of c. */
        private boolean isElementwise() {
            return compareTo(PRODUCT) < 0;
        }
    }

    /** @param own whether thread i touches only element i */
    private record Access(DeviceMatrix matrix, boolean writes, boolean own) {
        boolean conflictsWith(Access other) {
            return (writes || other.writes)
                    && matrix.overlaps(other.matrix)
                    && !(own && other.own && matrix.isAlignedWith(other.matrix));
        }
    }

    private final CudaStream stream = new CudaStream();
    private final Context.Module operations;
    private final ByteBuffer program = ByteBuffer.allocate(HEADER_BYTES + MAX_INSTRUCTIONS * INSTRUCTION_BYTES)
            .order(ByteOrder.nativeOrder());
    private final List<Access> accesses = new ArrayList<>();
    private int instructions;
    private int mostElements;

    ElementQueue(Context.Module operations) {
        this.operations = operations;
    }

    /** out = scale x + shift. */
    void affine(DeviceMatrix x, float scale, float shift, DeviceMatrix out) {
        add(Operation.MULTIPLY_ADD, scale, shift, x, ABSENT, ABSENT, DeviceSparse.ABSENT, out);
    }

    /** out = scale a + c. */
    void addScaled(DeviceMatrix c, float scale, DeviceMatrix a, DeviceMatrix out) {
        add(Operation.MULTIPLY_ADD, scale, 0, a, ABSENT, c, DeviceSparse.ABSENT, out);
    }

    void add(Operation operation, DeviceMatrix a, DeviceMatrix b, DeviceMatrix c, DeviceMatrix out) {
        add(operation, 1, 0, a, b, c, DeviceSparse.ABSENT, out);
    }

    /** out = start + A x. The sparse matrix is never written during a pass, so it is in no conflict. */
    void addSparse(DeviceSparse a, DeviceMatrix x, DeviceMatrix start, DeviceMatrix out) {
        add(Operation.SPARSE, 1, 0, x, ABSENT, start, a, out);
    }

    private void add(
            Operation operation,
            float scale,
            float shift,
            DeviceMatrix a,
            DeviceMatrix b,
            DeviceMatrix c,
            DeviceSparse sparse,
            DeviceMatrix out) {
        boolean elementwise = operation.isElementwise();
        Access[] own = {
            new Access(out, true, true),
            new Access(a, false, elementwise),
            new Access(b, false, elementwise),
            new Access(c, false, true)
        };
        boolean conflicts = false;
        for (Access access : own) {
            DeviceMatrix.require(!access.own || access.matrix.address() == 0 || access.matrix.hasShapeOf(out));
            conflicts = conflicts || conflicts(access);
        }
        if (conflicts || instructions == MAX_INSTRUCTIONS) {
            flush();
        }
        for (Access access : own) {
            if (access.matrix.address() != 0) {
                accesses.add(access);
            }
        }
        program.position(HEADER_BYTES + instructions++ * INSTRUCTION_BYTES);
        program.putInt(operation.ordinal())
                .putInt(out.rows())
                .putInt(out.columns())
                .putInt(b.rows())
                .putInt(b.columns());
        program.putFloat(scale).putFloat(shift).putInt(0);
        for (Access access : own) {
            access.matrix.writeTo(program);
        }
        sparse.writeTo(program);
        mostElements = Math.max(mostElements, out.size());
    }

    private boolean conflicts(Access access) {
        for (int i = 0; i < accesses.size(); i++) {
            if (access.conflictsWith(accesses.get(i))) {
                return true;
            }
        }
        return false;
    }

    private void flush() {
        program.putInt(0, instructions);
        stream.launch(operations.kernel("elements"), gridFor(mostElements), (CudaStream.Struct)
                out -> out.put(program.array()));
        forget();
    }

    /** Drops what waits, since nothing has asked for its results. */
    void forget() {
        accesses.clear();
        instructions = 0;
        mostElements = 0;
    }

    /** The same, and waits until the GPU has left this stream's memory alone. */
    void abandon() {
        forget();
        stream.await();
    }

    /** With a thread for each of so many elements. */
    static CudaStream.Grid gridFor(int elements) {
        return CudaStream.Grid.of(blocksFor(elements, THREADS), THREADS);
    }

    static int blocksFor(int count, int perBlock) {
        return (count + perBlock - 1) / perBlock;
    }

    /** Launches another kernel of operations.cu, after all that waits. */
    void launch(String kernel, CudaStream.Grid grid, Object... arguments) {
        launch(operations.kernel(kernel), grid, arguments);
    }

    void launch(Context.Kernel kernel, CudaStream.Grid grid, Object... arguments) {
        flush();
        stream.launch(kernel, grid, arguments);
    }

    void upload(float[] values, int from, DeviceMatrix to) {
        beforeUpload(to);
        stream.upload(values, from, to.size(), to.address());
    }

    void upload(int[] values, DeviceMatrix to) {
        beforeUpload(to);
        stream.upload(values, to.address());
    }

    /** An upload overtakes the operations that wait, unless they still use its memory. */
    private void beforeUpload(DeviceMatrix to) {
        if (conflicts(new Access(to, true, false))) {
            flush();
        }
    }

    float[] download(DeviceMatrix from) {
        flush();
        return stream.download(from.address(), from.size());
    }
}
