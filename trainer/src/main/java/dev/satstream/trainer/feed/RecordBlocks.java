package dev.satstream.trainer.feed;

import dev.satstream.core.ServiceException;
import dev.satstream.core.StopSignal;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.TopicReader;
import dev.satstream.kafka.TopicReader.Range;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.slf4j.LoggerFactory;

/**
 * Blocks of so many records, in the order of their ids. An id is a source and an index, as in {@code train-17}, so the blocks
 * depend on neither offsets, partitions nor shards. Records with other keys come first, in the order of their partition.
 */
final class RecordBlocks implements Blocks {
    private static final Pattern ID = Pattern.compile("(.+)-(\\d{1,18})");
    // Reading past so many records costs about as much as seeking.
    private static final int MAX_GAP = 256;
    private static final Duration QUIET = Duration.ofSeconds(10);

    /** Records that follow each other both in their source and in their partition. */
    private record Stretch(String source, long index, int partition, long offset, int length) {
        boolean isFollowedBy(Stretch next) {
            return source.equals(next.source)
                    && partition == next.partition
                    && index + length == next.index
                    && offset + length == next.offset
                    && length < Integer.MAX_VALUE;
        }
    }

    private final String topic;
    private final int size;
    private final List<Stretch> stretches = new ArrayList<>();
    // How many records come before each stretch, and then their total.
    private final long[] starts;

    /** Reads all of the ranges once, to learn where each record is. */
    RecordBlocks(Cluster cluster, String topic, List<Range> ranges, int size) {
        this.topic = topic;
        this.size = size;
        CompletableFuture<Void> notice = CompletableFuture.runAsync(
                () -> LoggerFactory.getLogger(RecordBlocks.class)
                        .info("reading '{}' once, to put its records in order", topic),
                CompletableFuture.delayedExecutor(QUIET.toMillis(), TimeUnit.MILLISECONDS));
        try (TopicReader reader = new TopicReader(cluster)) {
            ranges.forEach(range -> survey(reader, range, cluster.stop()));
        } finally {
            notice.cancel(false);
        }
        stretches.sort(Comparator.comparing(Stretch::source).thenComparingLong(Stretch::index));
        starts = new long[stretches.size() + 1];
        for (int i = 0; i < stretches.size(); i++) {
            starts[i + 1] = starts[i] + stretches.get(i).length;
        }
    }

    private void survey(TopicReader reader, Range range, StopSignal stop) {
        // The space sorts before any id.
        String noSource = " " + range.partition();
        AtomicLong withoutId = new AtomicLong();
        reader.read(topic, range, record -> {
            stop.check();
            Matcher id = ID.matcher(String.valueOf(record.key()));
            append(
                    id.matches()
                            ? new Stretch(
                                    id.group(1).intern(),
                                    Long.parseLong(id.group(2)),
                                    range.partition(),
                                    record.offset(),
                                    1)
                            : new Stretch(
                                    noSource, withoutId.getAndIncrement(), range.partition(), record.offset(), 1));
            return true;
        });
    }

    private void append(Stretch next) {
        int end = stretches.size() - 1;
        if (end >= 0 && stretches.get(end).isFollowedBy(next)) {
            Stretch last = stretches.get(end);
            stretches.set(end, new Stretch(last.source, last.index, last.partition, last.offset, last.length + 1));
        } else {
            stretches.add(next);
        }
    }

    @Override
    public int count() {
        return Math.toIntExact((starts[stretches.size()] + size - 1) / size);
    }

    @Override
    public List<ConsumerRecord<String, byte[]>> read(TopicReader reader, int block) {
        // By partition and offset, each record's place in the order.
        Map<Integer, NavigableMap<Long, Long>> wanted = new TreeMap<>();
        for (long place = (long) block * size;
                place < Math.min(starts[stretches.size()], (block + 1L) * size);
                place++) {
            int found = Arrays.binarySearch(starts, place);
            int at = found >= 0 ? found : -found - 2;
            Stretch stretch = stretches.get(at);
            wanted.computeIfAbsent(stretch.partition, first -> new TreeMap<>())
                    .put(stretch.offset + place - starts[at], place);
        }
        Map<Long, ConsumerRecord<String, byte[]>> records = new TreeMap<>();
        wanted.forEach((partition, places) -> {
            for (Range range : covering(partition, places.navigableKeySet())) {
                reader.read(topic, range, record -> {
                    Optional.ofNullable(places.get(record.offset())).ifPresent(place -> records.put(place, record));
                    return true;
                });
            }
            places.forEach((offset, place) -> {
                if (!records.containsKey(place)) {
                    throw new ServiceException(
                            "offset " + offset + " of " + topic + "-" + partition
                                    + " is gone since the replay began: compaction has removed it. Replay a topic that is not compacted");
                }
            });
        });
        return List.copyOf(records.values());
    }

    private static List<Range> covering(int partition, NavigableSet<Long> offsets) {
        List<Range> ranges = new ArrayList<>();
        for (long offset : offsets) {
            boolean isNear =
                    !ranges.isEmpty() && offset - ranges.get(ranges.size() - 1).end() <= MAX_GAP;
            ranges.add(new Range(
                    partition, isNear ? ranges.remove(ranges.size() - 1).start() : offset, offset + 1));
        }
        return ranges;
    }
}
