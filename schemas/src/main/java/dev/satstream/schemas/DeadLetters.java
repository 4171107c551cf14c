package dev.satstream.schemas;

import dev.satstream.schemas.avro.DeadLetterRecord;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Builds the dead letter for a record that cannot be used. */
public final class DeadLetters {
    private static final int KEPT_BYTES = 1 << 16;
    private static final int KEPT_CAUSE = 1000;

    private DeadLetters() {}

    public static DeadLetterRecord of(
            String reader, String topic, int partition, long offset, byte @Nullable [] value, RuntimeException cause) {
        byte[] bytes = value == null ? new byte[0] : value;
        String message = String.valueOf(cause.getMessage());
        return DeadLetterRecord.newBuilder()
                .setReader(reader)
                .setTopic(topic)
                .setPartition(partition)
                .setOffset(offset)
                .setCause(message.substring(0, Math.min(message.length(), KEPT_CAUSE)))
                .setSize(bytes.length)
                .setValue(ByteBuffer.wrap(Arrays.copyOf(bytes, Math.min(bytes.length, KEPT_BYTES))))
                .build();
    }

    /** The same for each report of one record, so that a repeat after a crash can be recognised. */
    public static String key(DeadLetterRecord letter) {
        return letter.getReader() + "/" + place(letter);
    }

    public static String place(DeadLetterRecord letter) {
        return letter.getTopic() + "/" + letter.getPartition() + "/" + letter.getOffset();
    }
}
