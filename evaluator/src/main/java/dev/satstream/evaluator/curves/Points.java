package dev.satstream.evaluator.curves;

import static java.util.Objects.requireNonNull;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Notices;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.TopicFollower;
import dev.satstream.kafka.TopicReader;
import dev.satstream.kafka.Topics;
import dev.satstream.schemas.PointKeys;
import dev.satstream.schemas.avro.PointRecord;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Every point of one run, from the metrics topic, in bounded memory.
 *
 * <p>The topic is nearly in the order of steps. A first pass notes the lowest step that is still to come after each stretch of it. So the
 * second can hand out all points below that step, which nothing will replace or withdraw any more.
 */
public final class Points {
    private static final int STRETCH = 4096;
    private static final long MAX_HELD_BYTES = 32 << 20;
    // What a point's key and its entry in a map take.
    private static final int OVERHEAD = 160;

    private record Stretch(int partition, long start) implements Comparable<Stretch> {
        static Stretch of(ConsumerRecord<String, byte[]> record) {
            return new Stretch(record.partition(), record.offset() - record.offset() % STRETCH);
        }

        @Override
        public int compareTo(Stretch other) {
            return partition != other.partition
                    ? Integer.compare(partition, other.partition)
                    : Long.compare(start, other.start);
        }
    }

    private final Cluster cluster;
    private final String run;
    private final long maxHeldBytes;
    private final NavigableMap<Stretch, Long> lowestStep = new TreeMap<>();
    private final Map<Integer, TopicReader.Range> ranges = new TreeMap<>();
    private final Set<String> scalars = new TreeSet<>();
    private final Set<String> otherRuns = new TreeSet<>();

    /** Makes the first pass. Points that come later are not included. */
    public Points(Cluster cluster, String run) {
        this(cluster, run, MAX_HELD_BYTES);
    }

    /** A run that was begun again from an early step may be further out of order than this memory allows. It then takes more passes. */
    public Points(Cluster cluster, String run, long maxHeldBytes) {
        this.cluster = cluster;
        this.run = run;
        this.maxHeldBytes = maxHeldBytes;
        TopicReader.readAll(cluster, Topics.METRICS.name(), this::survey);
        long lowest = Long.MAX_VALUE;
        for (Map.Entry<Stretch, Long> stretch : lowestStep.descendingMap().entrySet()) {
            lowest = Math.min(lowest, stretch.getValue());
            stretch.setValue(lowest);
        }
    }

    private boolean isOwn(ConsumerRecord<String, byte[]> record) {
        cluster.stop().check();
        String key = String.valueOf(record.key());
        return PointKeys.run(key).equals(run) && PointKeys.isWellFormed(key);
    }

    private void survey(ConsumerRecord<String, byte[]> record) {
        if (!isOwn(record)) {
            if (otherRuns.size() < Notices.MAX_LISTED && record.value() != null) {
                otherRuns.add(PointKeys.run(String.valueOf(record.key())));
            }
            return;
        }
        lowestStep.merge(Stretch.of(record), PointKeys.step(record.key()), Math::min);
        TopicReader.Range before = ranges.get(record.partition());
        ranges.put(
                record.partition(),
                new TopicReader.Range(
                        record.partition(), before == null ? record.offset() : before.start(), record.offset() + 1));
        if (record.key().endsWith(PointKeys.STREAM)) {
            decode(record, point -> PointFormats.ownScalars(point).forEach(scalars::add));
        }
    }

    private void decode(ConsumerRecord<String, byte[]> record, Consumer<PointRecord> visitor) {
        TopicFollower.visit(
                cluster.codec(),
                record,
                PointRecord.class,
                (key, point) ->
                        Optional.ofNullable(PointKeys.checked(key, point)).ifPresent(visitor));
    }

    Set<String> scalars() {
        return scalars;
    }

    BadInputException none() {
        return new BadInputException("there are no points of a run named '" + run + "'; "
                + (otherRuns.isEmpty()
                        ? "has an evaluator been running?"
                        : "there are some of " + String.join(", ", otherRuns)));
    }

    /** In the order of their steps, with withdrawn ones gone. */
    public void forEach(Consumer<PointRecord> visitor) {
        forEachRecord(record -> decode(record, visitor));
    }

    /** The same points' records. */
    public void forEachRecord(Consumer<ConsumerRecord<String, byte[]>> visitor) {
        try (TopicReader reader = new TopicReader(cluster)) {
            for (String from = ""; from != null; ) {
                from = new Pass(from, visitor).read(reader);
            }
        }
    }

    /** Hands out the points from one key on, as far as they fit the memory. */
    private final class Pass {
        private final NavigableMap<String, ConsumerRecord<String, byte[]>> held = new TreeMap<>();
        private final String from;
        private final Consumer<ConsumerRecord<String, byte[]>> visitor;
        private @Nullable String until;
        private long bytes;

        Pass(String from, Consumer<ConsumerRecord<String, byte[]>> visitor) {
            this.from = from;
            this.visitor = visitor;
        }

        /** Returns the key at which the next pass must go on, or null if none is needed. */
        @Nullable
        String read(TopicReader reader) {
            for (TopicReader.Range range : ranges.values()) {
                reader.forEach(Topics.METRICS.name(), range, record -> {
                    if (isOwn(record)) {
                        handOutBefore(requireNonNull(lowestStep.get(Stretch.of(record))));
                        hold(record);
                    }
                });
            }
            held.values().forEach(visitor);
            return until;
        }

        private void handOutBefore(long step) {
            while (!held.isEmpty() && PointKeys.step(held.firstKey()) < step) {
                visitor.accept(requireNonNull(release(held.firstKey())));
            }
        }

        private void hold(ConsumerRecord<String, byte[]> record) {
            String key = record.key();
            release(key);
            if (record.value() != null && key.compareTo(from) >= 0 && (until == null || key.compareTo(until) < 0)) {
                held.put(key, record);
                bytes += OVERHEAD + record.value().length;
            }
            while (bytes > maxHeldBytes && held.size() > 1) {
                until = held.lastKey();
                release(until);
            }
        }

        private @Nullable ConsumerRecord<String, byte[]> release(String key) {
            ConsumerRecord<String, byte[]> record = held.remove(key);
            bytes -= record == null ? 0 : OVERHEAD + record.value().length;
            return record;
        }
    }
}
