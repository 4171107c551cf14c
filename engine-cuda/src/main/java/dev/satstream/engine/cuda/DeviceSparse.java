package dev.satstream.engine.cuda;

import dev.satstream.engine.cuda.driver.CudaStream;
import java.nio.ByteBuffer;

/** The addresses of a sparse matrix's arrays, as the struct {@code Sparse} of operations.cu. An array that it does without is 0. */
record DeviceSparse(long starts, long columns, long values) implements CudaStream.Struct {
    static final DeviceSparse ABSENT = new DeviceSparse(0, 0, 0);

    @Override
    public void writeTo(ByteBuffer out) {
        out.putLong(starts).putLong(columns).putLong(values);
    }
}
