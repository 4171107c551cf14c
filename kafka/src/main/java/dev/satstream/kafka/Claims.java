package dev.satstream.kafka;

import dev.satstream.core.BadInputException;
import dev.satstream.core.ServiceException;
import dev.satstream.schemas.avro.ClaimRecord;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;

/** Reads the claims topic, which says who writes what and how far they have got. */
public final class Claims {
    private Claims() {}

    /** The newest committed claim for each key. */
    public static Map<String, ClaimRecord> read(Cluster cluster) {
        return upTo(cluster, IsolationLevel.READ_UNCOMMITTED);
    }

    /**
     * The claims as far as they can be read without waiting for an open transaction. It may miss the newest, so it
     * serves only for the checks that a new writer makes before it fences the present one.
     */
    public static Map<String, ClaimRecord> readWithoutWaiting(Cluster cluster) {
        return upTo(cluster, IsolationLevel.READ_COMMITTED);
    }

    private static Map<String, ClaimRecord> upTo(Cluster cluster, IsolationLevel endSeenBy) {
        String topic = Topics.CLAIMS.name();
        TopicPartition partition = new TopicPartition(topic, 0);
        long end = cluster.call(admin -> admin.listOffsets(
                                Map.of(partition, OffsetSpec.latest()), new ListOffsetsOptions(endSeenBy))
                        .partitionResult(partition))
                .offset();
        Map<String, byte[]> newest = new HashMap<>();
        try (TopicReader reader = new TopicReader(cluster)) {
            reader.read(
                    topic,
                    new TopicReader.Range(
                            0, TopicReader.present(cluster, topic).get(0).start(), end),
                    record -> {
                        newest.compute(String.valueOf(record.key()), (key, old) -> record.value());
                        return true;
                    });
        }
        return decode(cluster, newest);
    }

    private static Map<String, ClaimRecord> decode(Cluster cluster, Map<String, byte[]> values) {
        Map<String, ClaimRecord> claims = new HashMap<>();
        values.forEach((key, value) -> {
            try {
                claims.put(key, cluster.codec().decode(Topics.CLAIMS.name(), value, ClaimRecord.class));
            } catch (BadInputException e) {
                throw new ServiceException(
                        "cannot read '" + key + "' in " + Topics.CLAIMS.name() + ": " + e.getMessage()
                                + "; is this the registry that belongs to this cluster?",
                        e);
            }
        });
        return claims;
    }

    /** The settings that differ, in words; empty if none does. */
    public static String differences(Map<String, String> stored, Map<String, String> asked) {
        Set<String> keys = new TreeSet<>(stored.keySet());
        keys.addAll(asked.keySet());
        return keys.stream()
                .filter(key -> !Objects.equals(stored.get(key), asked.get(key)))
                .map(key ->
                        key + " was " + stored.getOrDefault(key, "unset") + ", now " + asked.getOrDefault(key, "unset"))
                .collect(Collectors.joining("; "));
    }
}
