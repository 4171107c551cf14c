package dev.satstream.evaluator.curves;

import static java.util.Objects.requireNonNull;

import dev.satstream.core.Background;
import dev.satstream.core.StopSignal;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.TopicFollower;
import dev.satstream.kafka.TopicReader;
import dev.satstream.kafka.Topics;
import dev.satstream.schemas.avro.PointRecord;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.LoggerFactory;

/**
 * Keeps a catalog's curves up with the metrics topic, on a thread of its own.
 *
 * <p>A start takes bounded time, however long the topic. It goes on from a cache. If that is missing or far behind, the newest points
 * are shown first, and the earlier ones are read in between.
 */
public final class PointFollower implements AutoCloseable {
    private static final String TOPIC = Topics.METRICS.name();
    // In offsets: some 15 hours of one run.
    private static final long RECENT = 50_000;
    private static final long SLICE = 20_000;
    private static final Duration SAVE_EVERY = Duration.ofMinutes(10);
    private static final Duration POLL = Duration.ofMillis(200);

    private final StopSignal closing = new StopSignal();
    private final Cluster cluster;
    private final RunCatalog catalog;
    private final CurveCache cache;
    private final List<TopicReader.Range> atStart;
    private final CompletableFuture<Void> thread;
    private final Map<Integer, Long> next = new HashMap<>();
    private Map<Integer, Long> saved = Map.of();
    private volatile boolean hasRecent;
    private volatile boolean hasEarlier;

    public PointFollower(Cluster shared, RunCatalog catalog, Path cacheFile) {
        cluster = shared.stoppedBy(closing);
        this.catalog = catalog;
        cache = new CurveCache(cacheFile, shared.require(TOPIC).topicId());
        atStart = TopicReader.present(shared, TOPIC);
        thread = Background.run("points", this::follow);
    }

    private void follow() {
        CurveCache.Curves earlier =
                cache.load(atStart).orElseGet(() -> new CurveCache.Curves(new RunCatalog(), new HashMap<>()));
        KafkaConsumer<String, byte[]> consumer = cluster.consumer(Map.of("auto.offset.reset", "earliest"));
        try {
            consumer.assign(cluster.partitions(TOPIC).subList(0, atStart.size()));
            for (TopicReader.Range range : atStart) {
                long offset = Math.max(
                        earlier.offsets().computeIfAbsent(range.partition(), same -> range.start()),
                        range.end() - RECENT);
                next.put(range.partition(), offset);
                consumer.seek(new TopicPartition(TOPIC, range.partition()), offset);
            }
            readEarlier(consumer, earlier);
            for (Instant nextSave = Instant.MIN; !closing.requested(); ) {
                poll(consumer, POLL);
                if (hasRecent && Instant.now().isAfter(nextSave)) {
                    nextSave = Instant.now().plus(SAVE_EVERY);
                    save();
                }
            }
            save();
        } finally {
            consumer.close(CloseOptions.timeout(Duration.ZERO));
        }
    }

    /** Brings a second catalog up to the place of the one on show, which then takes its curves. */
    private void readEarlier(KafkaConsumer<String, byte[]> consumer, CurveCache.Curves earlier) {
        if (!earlier.offsets().equals(next)) {
            LoggerFactory.getLogger(PointFollower.class)
                    .info("showing the newest points first; the earlier ones follow");
            try (TopicReader reader = new TopicReader(cluster)) {
                while (!earlier.offsets().equals(next)) {
                    closing.check();
                    poll(consumer, hasRecent ? Duration.ZERO : POLL);
                    if (hasRecent) {
                        earlier.offsets()
                                .replaceAll(
                                        (partition, start) -> readSlice(reader, earlier.catalog(), partition, start));
                    }
                }
            }
        }
        catalog.adoptCurves(earlier.catalog());
        hasEarlier = true;
    }

    private long readSlice(TopicReader reader, RunCatalog into, int partition, long start) {
        long end = Math.min(start + SLICE, requireNonNull(next.get(partition)));
        reader.forEach(TOPIC, new TopicReader.Range(partition, start, end), record -> {
            TopicFollower.visit(cluster.codec(), record, PointRecord.class, into::onPoint);
        });
        return end;
    }

    private void poll(KafkaConsumer<String, byte[]> consumer, Duration wait) {
        consumer.poll(wait)
                .forEach(record -> TopicFollower.visit(cluster.codec(), record, PointRecord.class, catalog::onPoint));
        next.replaceAll((partition, before) ->
                cluster.withRetry(() -> consumer.position(new TopicPartition(TOPIC, partition))));
        hasRecent = hasRecent
                || atStart.stream().allMatch(range -> requireNonNull(next.get(range.partition())) >= range.end());
    }

    /** A short topic is read as quickly as a cache. */
    private void save() {
        if (!next.equals(saved) && next.values().stream().anyMatch(offset -> offset > RECENT)) {
            saved = Map.copyOf(next);
            cache.save(new CurveCache.Curves(catalog, saved));
        }
    }

    /** Whether the catalog has the newest points that the topic held at the start. */
    public boolean hasRecent() {
        return hasRecent;
    }

    /** Whether it has all of them. */
    public boolean isCaughtUp() {
        return hasRecent && hasEarlier;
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
