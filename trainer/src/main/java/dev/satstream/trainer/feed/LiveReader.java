package dev.satstream.trainer.feed;

import static java.util.Objects.requireNonNull;

import dev.satstream.core.Background;
import dev.satstream.core.Pace;
import dev.satstream.core.StopSignal;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.TopicReader.Range;
import dev.satstream.kafka.Topics;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The thread that owns a live feed's consumer. When the trainer is busy it pauses the partitions and keeps polling.
 * Positions come from the checkpoint; the group's offsets are never read, and serve lag monitors and producers.
 */
final class LiveReader implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(LiveReader.class);
    // Decoded formulas cost the garbage collector, so they wait for no longer than bridges a fetch.
    private static final double AHEAD_SECONDS = 0.05;
    private static final int LEAST_AHEAD = 256;
    private static final Duration POLL = Duration.ofMillis(20);
    private static final Duration COMMIT_EVERY = Duration.ofMillis(200);
    // Offsets expire, and a producer that follows this run would then wait for it while it waits for the producer.
    private static final Duration REPEAT_COMMIT = Duration.ofSeconds(5);

    /** Offsets that have been read, with the record at their end; none if they held only transaction markers. */
    record Fetched(Range range, Decoder.@Nullable Pending item) {}

    private final StopSignal closing = new StopSignal();
    private final Cluster cluster;
    private final FeedSettings settings;
    private final String run;
    private final Map<Integer, Long> next;
    private final BlockingQueue<Fetched> queue = new LinkedBlockingQueue<>();
    private final CompletableFuture<Void> thread;
    private final Decoder decoder;
    private final Pace taken = new Pace();
    private final Semaphore room = new Semaphore(0);
    private long queued;
    private volatile long ahead = LEAST_AHEAD;
    private volatile Cursor trained;
    private Map<Integer, Long> committed = Map.of();
    private boolean committing;
    private Instant repeatCommit = Instant.MIN;
    private volatile long unread;

    LiveReader(Cluster cluster, FeedSettings settings, String run, Cursor start) {
        this.cluster = cluster.stoppedBy(closing);
        this.settings = settings;
        this.run = run;
        decoder = new Decoder(this.cluster.codec(), run, settings);
        trained = start;
        next = new HashMap<>(start.positions());
        thread = Background.run("feed", this::read);
    }

    /** The next advance, or null if none comes in time. A failure is thrown once all that came before it is taken. */
    @Nullable
    Fetched poll(long nanos) {
        Optional<Fetched> advance =
                Background.await(() -> Optional.ofNullable(queue.poll(nanos, TimeUnit.NANOSECONDS)));
        if (advance.isEmpty() && thread.isDone() && queue.isEmpty()) {
            Background.join(thread);
        }
        if (queue.size() == ahead / 2) {
            room.release();
        }
        return advance.orElse(null);
    }

    /** The records that are in the topic or in the queue. */
    long lag() {
        return unread + queue.size();
    }

    void reportTrained(Cursor cursor) {
        trained = cursor;
    }

    private void read() {
        KafkaConsumer<String, byte[]> consumer = cluster.consumer(
                Map.of("group.id", Topics.groupOfRun(run), "max.poll.records", LEAST_AHEAD, "fetch.max.wait.ms", 100));
        try {
            assign(consumer, cluster.partitions(settings.topic()).size());
            Instant nextCommit = Instant.MIN;
            while (!closing.requested()) {
                if (Instant.now().isAfter(nextCommit)) {
                    nextCommit = Instant.now().plus(COMMIT_EVERY);
                    commit(consumer);
                    findNewPartitions(consumer);
                    unread = consumer.assignment().stream()
                            .mapToLong(
                                    partition -> consumer.currentLag(partition).orElse(0))
                            .sum();
                    taken.observe(queued - queue.size());
                    ahead = taken.within(AHEAD_SECONDS, LEAST_AHEAD);
                }
                boolean hasRoom = awaitRoom();
                if (hasRoom) {
                    consumer.resume(consumer.assignment());
                } else {
                    consumer.pause(consumer.assignment());
                }
                try {
                    decoder.begin(consumer.poll(hasRoom ? POLL : Duration.ZERO), false)
                            .forEach(item ->
                                    advance(item.raw().partition(), item.raw().offset() + 1, item));
                    consumer.assignment().forEach(partition -> passMarkers(consumer, partition));
                } catch (OffsetOutOfRangeException e) {
                    e.offsetOutOfRangePartitions()
                            .forEach((partition, offset) -> skipOrFail(consumer, partition, offset));
                }
            }
            committing = false;
            commit(consumer);
        } finally {
            consumer.close(CloseOptions.timeout(Duration.ofSeconds(1)));
        }
    }

    /** A full queue is waited for until it is half empty, so that a fast trainer never finds it empty while this thread sleeps. */
    private boolean awaitRoom() {
        room.drainPermits();
        return queue.size() < ahead || Background.await(() -> room.tryAcquire(POLL.toNanos(), TimeUnit.NANOSECONDS));
    }

    private void assign(KafkaConsumer<String, byte[]> consumer, int count) {
        List<TopicPartition> partitions = IntStream.range(0, count)
                .mapToObj(p -> new TopicPartition(settings.topic(), p))
                .toList();
        consumer.assign(partitions);
        cluster.offsets(partitions, OffsetSpec.earliest())
                .forEach((partition, earliest) ->
                        consumer.seek(partition, next.computeIfAbsent(partition.partition(), p -> earliest)));
    }

    private void findNewPartitions(KafkaConsumer<String, byte[]> consumer) {
        try {
            int count = consumer.partitionsFor(settings.topic(), POLL).size();
            if (count > consumer.assignment().size()) {
                assign(consumer, count);
            }
        } catch (RetriableException e) {
            LOG.debug("no metadata for now", e);
        }
    }

    private void passMarkers(KafkaConsumer<String, byte[]> consumer, TopicPartition partition) {
        try {
            long position = consumer.position(partition, Duration.ZERO);
            if (position > next.getOrDefault(partition.partition(), position)) {
                advance(partition.partition(), position, null);
            }
        } catch (RetriableException e) {
            LOG.debug("no position for now", e);
        }
    }

    private void advance(int partition, long end, Decoder.@Nullable Pending item) {
        queued++;
        queue.add(new Fetched(new Range(partition, requireNonNull(next.put(partition, end)), end), item));
    }

    private void skipOrFail(KafkaConsumer<String, byte[]> consumer, TopicPartition partition, long offset) {
        long earliest = MissingOffsets.skipOrFail(cluster, settings, run, partition, offset);
        next.put(partition.partition(), earliest);
        consumer.seek(partition, earliest);
    }

    private void commit(KafkaConsumer<String, byte[]> consumer) {
        Map<Integer, Long> positions = trained.positions();
        if (committing || (positions.equals(committed) && Instant.now().isBefore(repeatCommit))) {
            return;
        }
        repeatCommit = Instant.now().plus(REPEAT_COMMIT);
        Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
        positions.forEach((partition, offset) ->
                offsets.put(new TopicPartition(settings.topic(), partition), new OffsetAndMetadata(offset)));
        committing = true;
        consumer.commitAsync(offsets, (done, failure) -> {
            committing = false;
            committed = failure == null ? positions : committed;
        });
    }

    @Override
    public void close() {
        closing.request();
        Background.awaitQuietly(thread, Duration.ofSeconds(10));
    }
}
