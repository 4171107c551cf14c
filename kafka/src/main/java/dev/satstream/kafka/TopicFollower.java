package dev.satstream.kafka;

import dev.satstream.core.Background;
import dev.satstream.core.BadInputException;
import dev.satstream.core.StopSignal;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads a topic on a thread of its own, from its start or its end, for as long as it is open. */
public final class TopicFollower implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(TopicFollower.class);

    private final StopSignal closing = new StopSignal();
    private final CompletableFuture<Void> thread;
    private volatile boolean caughtUp;

    /** Gets each record with its value decoded, or with null for a tombstone. */
    public interface Visitor<T> {
        void visit(String key, @Nullable T value);
    }

    /** A record that does not decode, or that the visitor refuses, is passed over with a warning. */
    public <T extends SpecificRecordBase> TopicFollower(
            Cluster shared,
            Topics.Spec topic,
            boolean fromStart,
            Class<T> type,
            Predicate<String> wanted,
            Visitor<T> visitor) {
        Cluster cluster = shared.stoppedBy(closing);
        // Fixed before this returns, so that nothing written afterwards is missed.
        List<TopicReader.Range> present = TopicReader.present(shared, topic.name());
        Map<TopicPartition, TopicReader.Range> ranges = present.stream()
                .collect(
                        Collectors.toMap(range -> new TopicPartition(topic.name(), range.partition()), range -> range));
        thread = Background.run("follow", () -> {
            KafkaConsumer<String, byte[]> consumer = cluster.consumer(Map.of("auto.offset.reset", "earliest"));
            try {
                consumer.assign(ranges.keySet());
                ranges.forEach((partition, range) -> consumer.seek(partition, fromStart ? range.start() : range.end()));
                while (!closing.requested()) {
                    for (ConsumerRecord<String, byte[]> record : consumer.poll(Duration.ofMillis(200))) {
                        if (wanted.test(String.valueOf(record.key()))) {
                            visit(cluster.codec(), record, type, visitor);
                        }
                    }
                    caughtUp = caughtUp
                            || ranges.entrySet().stream()
                                    .allMatch(entry -> cluster.withRetry(() -> consumer.position(entry.getKey()))
                                            >= entry.getValue().end());
                }
            } finally {
                consumer.close(CloseOptions.timeout(Duration.ZERO));
            }
        });
    }

    /** Hands one record to a visitor, as a follower would. */
    public static <T extends SpecificRecordBase> void visit(
            RecordCodec codec, ConsumerRecord<String, byte[]> record, Class<T> type, Visitor<T> visitor) {
        try {
            visitor.visit(
                    String.valueOf(record.key()),
                    record.value() == null ? null : codec.decode(record.topic(), record.value(), type));
        } catch (BadInputException e) {
            LOG.warn("passing over offset {} of {}: {}", record.offset(), record.topic(), e.getMessage());
        }
    }

    /** Whether it has read all that the topic held when it started. */
    public boolean isCaughtUp() {
        return caughtUp;
    }

    /** Throws if following has failed. */
    public void check() {
        Background.check(thread);
    }

    @Override
    public void close() {
        closing.request();
        Background.awaitQuietly(thread, Duration.ofSeconds(5));
    }
}
