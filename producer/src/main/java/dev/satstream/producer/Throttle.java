package dev.satstream.producer;

import dev.satstream.core.Pace;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.TopicConfig;
import dev.satstream.kafka.TopicReader;
import dev.satstream.kafka.Topics;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CancellationException;
import java.util.function.IntSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.GroupListing;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.LoggerFactory;

/** Says how many formulas may be written now, by the rate and by the lag of the run that is followed. */
final class Throttle {
    private static final Duration PAUSE = Duration.ofMillis(100);
    private static final Duration IDLE = Duration.ofSeconds(2);
    private static final Duration SILENT_WAIT = Duration.ofMinutes(1);
    // More than the markers of transactions that may stand after a partition's last record.
    private static final int LEAST_LAG = 4;

    // Several times as long as it takes to learn of a trainer's progress and to commit a transaction.
    private static final double LAG_SECONDS = 2;
    private static final int LAG_OF_A_SLOW_RUN = 1000;

    private final Pace trainedPace = new Pace();
    private final Cluster cluster;
    private final ProduceSettings settings;

    private long refilled = System.nanoTime();
    private final OptionalLong retentionBytes;
    private double tokens = 1;
    // A recent mean that rises at once and falls slowly; 0 until one has been written.
    private double recordBytes;

    Throttle(Cluster cluster, ProduceSettings settings, TopicConfig topic) {
        retentionBytes = topic.retentionBytes();
        this.cluster = cluster;
        this.settings = settings;
    }

    /**
     * Waits until something may be written, and returns how much; 0 once a stop is requested.
     *
     * @param onTheWay gives the records that are being committed, which the topic may not show yet
     */
    int allowance(int max, IntSupplier onTheWay) {
        Instant start = Instant.now();
        Instant explain = start.plus(SILENT_WAIT);
        while (!cluster.stop().requested()) {
            int allowed;
            try {
                allowed = (int) Math.min(max, Math.min(byRate(), byLag(onTheWay.getAsInt())));
            } catch (CancellationException stoppedWhileAskingForTheLag) {
                break;
            }
            if (allowed > 0) {
                return allowed;
            }
            String run = settings.follow();
            // The trainer of a run's own topic is in this very process, and shows its progress itself.
            if (run != null
                    && !run.equals(ProduceSettings.ANY_RUN)
                    && !settings.topic().equals(Topics.ofRun(run))
                    && Instant.now().isAfter(explain)) {
                explain = Instant.MAX;
                LoggerFactory.getLogger(Throttle.class)
                        .info(
                                "'{}' is far enough ahead; its producer waits until run '{}' has trained on more of it",
                                settings.topic(),
                                run);
            }
            // Each look at the lag takes four requests, so a producer that has long been idle looks less often.
            cluster.stop().sleep(Instant.now().isAfter(start.plus(IDLE)) ? IDLE.dividedBy(2) : PAUSE);
        }
        return 0;
    }

    /** Counts what was written. Under a rate it then pauses, so that a transaction carries more than a record or two. */
    void spend(List<ProducerRecord<String, byte[]>> written) {
        tokens -= written.size();
        written.stream()
                .mapToInt(record -> record.value().length)
                .average()
                .ifPresent(mean -> recordBytes = Math.max(mean, 0.9 * recordBytes + 0.1 * mean));
        if (settings.rate() != null && byRate() < settings.rate() / 4) {
            cluster.stop().sleep(Duration.ofMillis(250));
        }
    }

    /** At most a second is saved up, so that an outage is not followed by a flood. */
    private long byRate() {
        if (settings.rate() == null) {
            return Long.MAX_VALUE;
        }
        long now = System.nanoTime();
        tokens = Math.min(1 + settings.rate(), tokens + settings.rate() * (now - refilled) / 1e9);
        refilled = now;
        return (long) tokens;
    }

    private long byLag(int onTheWay) {
        String run = settings.follow();
        if (run == null) {
            return Long.MAX_VALUE;
        }
        Collection<Map<TopicPartition, OffsetAndMetadata>> trained = offsetsOf(run);
        long lag = onTheWay;
        long longest = 0;
        long done = 0;
        for (TopicReader.Range range : TopicReader.present(cluster, settings.topic())) {
            TopicPartition partition = new TopicPartition(settings.topic(), range.partition());
            long furthest = trained.stream()
                    .flatMap(offsets -> Stream.ofNullable(offsets.get(partition)))
                    .mapToLong(OffsetAndMetadata::offset)
                    .max()
                    .orElse(0);
            long own = Math.max(0, range.end() - Math.max(range.start(), furthest));
            done += furthest;
            lag += own;
            longest = Math.max(longest, own);
        }
        trainedPace.observe(done);
        Integer maxLag = settings.maxLag();
        return Math.min(
                room(maxLag == null ? trainedPace.within(LAG_SECONDS, LAG_OF_A_SLOW_RUN) : maxLag, lag),
                byBytes(longest + onTheWay));
    }

    /** Keeps each partition's lag to half of what it retains. The other half is for a trainer that goes back to a checkpoint. */
    private long byBytes(long longestLag) {
        if (retentionBytes.isEmpty()) {
            return Long.MAX_VALUE;
        }
        return recordBytes == 0
                ? 1
                : room(Math.max(LEAST_LAG, (long) (retentionBytes.getAsLong() / 2.0 / recordBytes)), longestLag);
    }

    /** This shard's part of the room. Waiting for a quarter of it keeps transactions from being tiny. */
    private long room(long limit, long lag) {
        return limit - lag < limit / 4
                ? 0
                : Math.max(1, (limit - lag) / settings.shard().count());
    }

    private Collection<Map<TopicPartition, OffsetAndMetadata>> offsetsOf(String run) {
        Stream<String> groups = run.equals(ProduceSettings.ANY_RUN)
                ? cluster.call(admin -> admin.listGroups().valid()).stream()
                        .map(GroupListing::groupId)
                        .filter(group -> group.startsWith(Topics.groupOfRun("")))
                : Stream.of(Topics.groupOfRun(run));
        Map<String, ListConsumerGroupOffsetsSpec> wanted = groups.collect(Collectors.toMap(
                group -> group, group -> new ListConsumerGroupOffsetsSpec(), (first, second) -> first));
        return wanted.isEmpty()
                ? List.of()
                : cluster.call(admin -> admin.listConsumerGroupOffsets(wanted).all())
                        .values();
    }
}
