package dev.satstream.kafka;

import dev.satstream.core.ServiceException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;

/** Reads stretches of partitions to a known end. Not thread-safe. */
public final class TopicReader implements AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(200);
    // A clean stop may need one more read, so a stop abandons a read only once the broker has been silent this long.
    private static final Duration SILENCE = Duration.ofSeconds(2);

    // A read that waits this long is held up by an outage or an open transaction, and must not look like a hang.
    private static final Duration STALL = Duration.ofSeconds(30);

    private final Cluster cluster;
    private final KafkaConsumer<String, byte[]> consumer;

    /** The offsets of a partition from {@code start} up to, but not including, {@code end}. */
    public record Range(int partition, long start, long end) {}

    public TopicReader(Cluster cluster) {
        this(cluster, IsolationLevel.READ_COMMITTED);
    }

    TopicReader(Cluster cluster, IsolationLevel isolation) {
        this.cluster = cluster;
        // A seek queues behind any fetch that waits at the end of a partition, and a replay seeks all the time.
        // So a fetch asks for no bytes. A short wait would not do: before Kafka 3.8 it also limits a read from
        // tiered storage, which then never ends.
        consumer = cluster.consumer(Map.of("fetch.min.bytes", 0, "isolation.level", isolation.toString()));
    }

    /** What each partition holds now. */
    public static List<Range> present(Cluster cluster, String topic) {
        List<TopicPartition> partitions = cluster.partitions(topic);
        Map<TopicPartition, Long> starts = cluster.offsets(partitions, OffsetSpec.earliest());
        Map<TopicPartition, Long> ends = cluster.offsets(partitions, OffsetSpec.latest());
        return partitions.stream()
                .map(p -> new Range(p.partition(), starts.getOrDefault(p, 0L), ends.getOrDefault(p, 0L)))
                .toList();
    }

    /** Visits every committed record up to the present end, and waits for open transactions before that end. */
    public static void readAll(Cluster cluster, String topic, Consumer<ConsumerRecord<String, byte[]>> visitor) {
        try (TopicReader reader = new TopicReader(cluster)) {
            present(cluster, topic).forEach(range -> reader.forEach(topic, range, visitor));
        }
    }

    /** Visits every record of a range. */
    public void forEach(String topic, Range range, Consumer<ConsumerRecord<String, byte[]>> visitor) {
        read(topic, range, record -> {
            visitor.accept(record);
            return true;
        });
    }

    /** Visits the records of a range in order, for as long as the visitor returns true. */
    public void read(String topic, Range range, Predicate<ConsumerRecord<String, byte[]>> visitor) {
        TopicPartition partition = new TopicPartition(topic, range.partition());
        consumer.assign(List.of(partition));
        consumer.seek(partition, range.start());
        Instant lastRecord = Instant.now();
        try {
            while (cluster.withRetry(() -> consumer.position(partition, POLL)) < range.end()) {
                ConsumerRecords<String, byte[]> records = consumer.poll(POLL);
                if (!records.isEmpty()) {
                    lastRecord = Instant.now();
                } else if (Instant.now().isAfter(lastRecord.plus(SILENCE))) {
                    cluster.stop().check();
                    if (Instant.now().isAfter(lastRecord.plus(STALL))) {
                        cluster.waitAfter(new ServiceException("nothing comes from " + partition + " before offset "
                                + range.end() + "; a transaction may be open there"));
                    }
                }
                for (ConsumerRecord<String, byte[]> record : records) {
                    if (record.offset() >= range.end() || !visitor.test(record)) {
                        return;
                    }
                }
            }
        } catch (OffsetOutOfRangeException e) {
            throw new ServiceException(
                    "offset " + e.offsetOutOfRangePartitions().get(partition) + " of " + partition
                            + " is gone: retention has removed it. Read a topic that is kept, such as one that was produced with a count",
                    e);
        }
    }

    @Override
    public void close() {
        consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
}
