package dev.satstream.schemas;

import dev.satstream.schemas.avro.DeadLetterRecord;
import dev.satstream.schemas.registry.WireFormat;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Builds the note that sets an unusable record aside. */
public final class DeadLetters {
    private static final int KEPT_BYTES = 1 << 16;
    private static final int KEPT_CAUSE = 1000;

    private DeadLetters() {}

    public static DeadLetterRecord of(
            String reader, String topic, int partition, long offset, byte @Nullable [] value, RuntimeException cause) {
        byte[] bytes = value == null ? new byte[0] : value;
        String message = String.valueOf(cause.getMessage());
        return new DeadLetterRecord(
                WireFormat.VERSION,
                reader,
                topic,
                partition,
                offset,
                message.substring(0, Math.min(message.length(), KEPT_CAUSE)),
                bytes.length,
                ByteBuffer.wrap(Arrays.copyOf(bytes, Math.min(bytes.length, KEPT_BYTES))));
    }

    /** The same for each report of one record, so that a repeat after a crash can be told. */
    public static String key(DeadLetterRecord letter) {
        return letter.getReader() + "/" + place(letter);
    }

    public static String place(DeadLetterRecord letter) {
        return letter.getTopic() + "/" + letter.getPartition() + "/" + letter.getOffset();
    }
}
