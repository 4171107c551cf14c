package dev.satstream.trainer.feed;

import dev.satstream.kafka.Cluster;
import java.time.Duration;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Follows a topic as it grows. */
final class LiveFeed implements Feed {
    static final Duration WAIT = Duration.ofMillis(500);

    private final FeedSettings settings;
    private final LiveReader reader;
    private Cursor cursor;
    private LiveReader.@Nullable Fetched held;

    LiveFeed(Cluster cluster, FeedSettings settings, String run, Cursor cursor) {
        this.settings = settings;
        this.cursor = cursor;
        reader = new LiveReader(cluster, settings, run, cursor);
    }

    @Override
    public Batch next(int formulas) {

        Batch batch = new Batch(formulas, settings.batchEdges());
        long deadline = System.nanoTime() + WAIT.toNanos();
        while (!batch.isFull()) {
            LiveReader.Fetched fetched = held == null ? reader.poll(deadline - System.nanoTime()) : held;
            if (fetched == null
                    || (fetched.item() != null && !batch.offer(fetched.item().await()))) {
                held = fetched;
                break;
            }
            held = null;
            cursor = cursor.after(fetched.range());
        }
        return batch;
    }

    @Override
    public Cursor cursor() {
        return cursor;
    }

    /** A producer that follows this run may then write more. */
    @Override
    public void onTrained(Cursor trained) {
        reader.reportTrained(trained);
    }

    @Override
    public OptionalLong lag() {
        return OptionalLong.of(reader.lag());
    }

    @Override
    public void close() {

        reader.close();
    }
}
