package dev.satstream.schemas.registry;

import java.io.IOException;
import java.util.AbstractList;
import org.apache.avro.io.Encoder;

/** An array of ints as the list that Avro's classes want, so that a formula is never held boxed. */
public final class IntList extends AbstractList<Integer> {
    private final int[] values;

    /** Takes over the array without a copy. */
    public IntList(int[] values) {
        this.values = values;
    }

    @Override
    public Integer get(int index) {
        return values[index];
    }

    @Override
    public int size() {
        return values.length;
    }

    /** Writes the items in Avro's zigzag form, all at once. */
    void writeItems(Encoder out) throws IOException {
        int all = 0;
        for (int value : values) {
            all |= zigzag(value);
        }
        // Up to 63 variables, each literal is one byte.
        if (all >>> 7 != 0) {
            for (int value : values) {
                out.writeInt(value);
            }
            return;
        }
        byte[] bytes = new byte[values.length];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) zigzag(values[i]);
        }
        out.writeFixed(bytes);
    }

    private static int zigzag(int value) {
        return (value << 1) ^ (value >> 31);
    }
}
