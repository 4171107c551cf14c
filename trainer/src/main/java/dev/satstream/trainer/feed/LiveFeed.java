package dev.satstream.trainer.feed;

import dev.satstream.schemas.kafka.Cluster;
import dev.satstream.schemas.kafka.TopicReader.Range;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Follows a topic as it grows. */
final class LiveFeed implements Feed {
    private static final long WAIT_MILLIS = 500;

    private final FeedSettings settings;
    private final LiveReader reader;
    // Ranges that a gap has ended, and the one that each partition is in now.
    private final List<Range> closed = new ArrayList<>();
    private final Map<Integer, Range> open = new TreeMap<>();
    private LiveReader.@Nullable Advance held;

    LiveFeed(Cluster cluster, FeedSettings settings, String run, Cursor cursor) {
        this.settings = settings;
        cursor.ranges().forEach(this::begin);
        reader = new LiveReader(cluster, settings, run, positions());
    }

    @Override
    public Batch next(int formulas) {
        // The previous batch has been trained on by now, which is what a pacing producer wants to know.
        reader.reportTrained(positions());
        Batch batch = new Batch(formulas, settings.batchEdges());
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(WAIT_MILLIS);
        while (!batch.isFull()) {
            LiveReader.Advance advance = held == null ? reader.poll(deadline - System.nanoTime()) : held;
            if (advance == null || (advance.item() != null && !batch.offer(advance.item()))) {
                held = advance;
                break;
            }
            held = null;
            Range range = advance.range();
            Range current = open.get(range.partition());
            if (current != null && current.end() == range.start()) {
                open.put(range.partition(), new Range(range.partition(), current.start(), range.end()));
            } else {
                begin(range);
            }
        }
        return batch;
    }

    private void begin(Range range) {
        Range ended = open.put(range.partition(), range);
        if (ended != null) {
            closed.add(ended);
        }
    }

    private Map<Integer, Long> positions() {
        return open.values().stream().collect(Collectors.toMap(Range::partition, Range::end));
    }

    @Override
    public Cursor cursor() {
        return Cursor.at(Stream.concat(closed.stream(), open.values().stream()).toList());
    }

    @Override
    public OptionalDouble progress() {
        return OptionalDouble.empty();
    }

    @Override
    public void close() {
        reader.reportTrained(positions());
        reader.close();
    }
}
