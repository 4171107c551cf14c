package dev.satstream.trainer.feed;

import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.TopicReader;
import dev.satstream.kafka.TopicReader.Range;
import dev.satstream.kafka.Topics;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.LoggerFactory;

/**
 * Which records a replay covers, and how often.
 *
 * @param window how many records are held and shuffled at a time
 * @param first only so many records from the start, or 0 for all
 * @param stratified whether each batch gets the labels in the proportion of its window
 */
public record Replay(int epochs, int window, Bound from, Bound to, long first, boolean stratified) {
    public static final int WINDOW = 2048;

    /** All of a topic, again and again. */
    static final Replay ENDLESS = new Replay(Integer.MAX_VALUE, WINDOW, Bound.OPEN, Bound.OPEN, 0);

    public Replay(int epochs, int window, Bound from, Bound to, long first) {
        this(epochs, window, from, to, first, false);
    }

    Replay withStratified(boolean chosen) {
        return new Replay(epochs, window, from, to, first, chosen);
    }

    /** So many stratified epochs over the first records of a topic, or over all of them for 0. */
    public static Replay stratified(int epochs, long first) {
        return new Replay(epochs, WINDOW, Bound.OPEN, Bound.OPEN, first, true);
    }

    /** One end of a replay: nothing, a time, one offset for all partitions, or pairs such as {@code 0:120,1:80}. */
    public record Bound(String text) {
        public static final Bound OPEN = new Bound("");
        private static final String OFFSETS = "\\d{1,18}|\\d{1,9}:\\d{1,18}(,\\d{1,9}:\\d{1,18})*";

        public Bound {
            if (!text.isEmpty() && !text.matches(OFFSETS)) {
                time(text);
            }
        }

        private static Instant time(String text) {
            try {
                return OffsetDateTime.parse(text).toInstant();
            } catch (DateTimeParseException e) {
                throw new BadInputException(
                        "'" + text
                                + "' is neither an offset, nor partition:offset pairs, nor a time with a zone such as 2030-01-31T12:00:00Z",
                        e);
            }
        }

        /** Kafka's lookup by time may find a transaction marker, which can be younger than the records that follow it. */
        private long firstRecordAt(Cluster cluster, String topic, Range range) {
            long millis = time(text).toEpochMilli();
            AtomicLong found = new AtomicLong(range.end());
            try (TopicReader reader = new TopicReader(cluster)) {
                reader.read(topic, range, record -> {
                    if (record.timestamp() >= millis) {
                        found.set(record.offset());
                    }
                    return record.timestamp() < millis;
                });
            }
            return found.get();
        }

        /** The offset in a partition; empty where this bound leaves it open. */
        private OptionalLong in(Cluster cluster, String topic, Range present) {
            if (text.isEmpty()) {
                return OptionalLong.empty();
            }
            if (!text.matches(OFFSETS)) {
                TopicPartition partition = new TopicPartition(topic, present.partition());
                long offset = cluster.offsets(
                                List.of(partition),
                                OffsetSpec.forTimestamp(Math.max(0, time(text).toEpochMilli())))
                        .getOrDefault(partition, -1L);
                return OptionalLong.of(
                        offset < 0
                                ? present.end()
                                : firstRecordAt(cluster, topic, new Range(present.partition(), offset, present.end())));
            }
            return Stream.of(text.split(","))
                    .map(pair -> pair.split(":"))
                    .filter(pair -> pair.length == 1 || Integer.parseInt(pair[0]) == present.partition())
                    .mapToLong(pair -> Long.parseLong(pair[pair.length - 1]))
                    .findFirst();
        }
    }

    public Replay {
        BadSettingException.require(epochs >= 1, "a replay needs at least 1 epoch", Setting.EPOCHS);
        BadSettingException.require(window >= 1, "the shuffle window must be at least 1", Setting.SHUFFLE_WINDOW);
        BadSettingException.require(first >= 0, "the number of records cannot be negative", Setting.FIRST);
    }

    /** What must stay the same when a run resumes. More epochs may be asked for. */
    public String describe() {
        return "from=" + from.text() + " to=" + to.text() + " first=" + first + " window=" + window
                + (stratified ? " stratified" : "");
    }

    /** Fixes the offsets, so that records that come later change nothing. */
    List<Range> select(Cluster cluster, String topic) {
        List<Range> ranges = new ArrayList<>();
        for (Range present : TopicReader.present(cluster, topic)) {
            long start = from.in(cluster, topic, present).orElse(present.start());
            BadInputException.require(
                    start >= present.start(),
                    "retention has removed the offsets before " + present.start() + " of " + topic + "-"
                            + present.partition() + "; start there or later");
            if (from.equals(Bound.OPEN) && start > 0) {
                LoggerFactory.getLogger(Replay.class)
                        .warn(
                                "retention has removed the offsets before {} of {}-{}; the replay starts there",
                                start,
                                topic,
                                present.partition());
            }
            long end = Math.min(present.end(), to.in(cluster, topic, present).orElse(Long.MAX_VALUE));
            if (start < end) {
                ranges.add(new Range(present.partition(), start, end));
            }
        }
        BadInputException.require(!ranges.isEmpty(), "there is nothing to replay in that part of " + topic);
        return first == 0 ? ranges : firstOf(cluster, topic, ranges);
    }

    /** Takes from the partitions in turn, as the producer wrote to them, so that these are a stream's first indices. */
    private List<Range> firstOf(Cluster cluster, String topic, List<Range> ranges) {
        try (TopicReader reader = new TopicReader(cluster)) {
            long[] held = ranges.stream()
                    .mapToLong(range -> scan(reader, topic, range, first)[0])
                    .toArray();
            long total = Arrays.stream(held).sum();
            BadSettingException.require(
                    total >= first,
                    "the first " + first + " were asked for, but that part of " + topic + " holds " + total
                            + " records",
                    Setting.FIRST);
            long[] taken = new long[held.length];
            long left = first;
            for (int i = 0; left > 0; i = (i + 1) % held.length) {
                long share = Math.min(Math.min(left, Topics.BLOCK), held[i] - taken[i]);
                taken[i] += share;
                left -= share;
            }
            return IntStream.range(0, held.length)
                    .filter(i -> taken[i] > 0)
                    .mapToObj(i -> new Range(
                            ranges.get(i).partition(),
                            ranges.get(i).start(),
                            scan(reader, topic, ranges.get(i), taken[i])[1]))
                    .toList();
        }
    }

    /** Counts records up to a limit; returns their number and the offset after the last. Offsets have gaps. */
    private static long[] scan(TopicReader reader, String topic, Range range, long limit) {
        long[] countAndEnd = {0, range.start()};
        reader.read(topic, range, record -> {
            countAndEnd[1] = record.offset() + 1;
            return ++countAndEnd[0] < limit;
        });
        return countAndEnd;
    }
}
