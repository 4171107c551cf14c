package dev.satstream.trainer.loop;

import dev.satstream.core.Background;
import dev.satstream.core.StopSignal;
import dev.satstream.trainer.checkpoint.Progress;
import dev.satstream.trainer.feed.Batch;
import dev.satstream.trainer.feed.Cursor;
import dev.satstream.trainer.feed.Feed;
import dev.satstream.trainer.feed.HostPool;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Takes batches from a feed and prepares them, in order, ahead of their steps. Each carries its own cursor, so a checkpoint counts
 * only what has been trained on, and a replay has the same batches however far ahead this is.
 */
final class Prefetcher implements AutoCloseable {
    private static final Duration WAIT = Duration.ofMillis(100);
    // Packing takes a few steps' time on a GPU, so that many batches must be under way at once.
    private static final int DEPTH = 2 + HostPool.THREADS / 2;

    /** With the feed's progress after this batch. */
    private record Ahead(CompletableFuture<Step> step, int formulas, OptionalDouble replayed) {}

    private final StopSignal closing = new StopSignal();
    private final BlockingQueue<Ahead> queue = new ArrayBlockingQueue<>(DEPTH);
    private final CompletableFuture<Void> thread;
    private final Feed feed;
    private OptionalDouble replayed;

    /** From now on only this reads the feed. */
    Prefetcher(Trainer.Job job, Feed feed, Progress start) {
        this.feed = feed;
        replayed = feed.progress();
        thread = Background.run("prefetch", () -> read(job, start.instances()));
    }

    private void read(Trainer.Job job, long before) {
        TrainSettings settings = job.settings();
        for (long taken = before; !closing.requested() && feed.progress().orElse(0) < 1; ) {
            int room = settings.budget().room(taken, settings.optimizer().batchSize());
            if (room <= 0) {
                return;
            }
            Batch batch = feed.next(room);
            Cursor reached = feed.cursor();
            taken += batch.examples().size();
            Ahead ahead = new Ahead(
                    HostPool.supply(() -> Step.prepare(job, batch, reached)),
                    batch.examples().size(),
                    feed.progress());
            for (boolean isQueued = false; !isQueued && !closing.requested(); ) {
                isQueued = Background.await(() -> queue.offer(ahead, WAIT.toNanos(), TimeUnit.NANOSECONDS));
            }
        }
    }

    /** Empty if none comes within a short wait. A failure of the feed is thrown once all that came before it is taken. */
    Optional<Step> next() {
        Optional<Ahead> next =
                Background.await(() -> Optional.ofNullable(queue.poll(WAIT.toNanos(), TimeUnit.NANOSECONDS)));
        if (next.isEmpty() && thread.isDone() && queue.isEmpty()) {
            Background.join(thread);
        }
        next.ifPresent(ahead -> replayed = ahead.replayed);
        return next.map(ahead -> Background.join(ahead.step));
    }

    /** As {@link Feed#progress}, for what has been handed out. */
    OptionalDouble replayed() {
        return replayed;
    }

    /** As {@link Feed#lag}, with the formulas that wait here. */
    OptionalLong lag() {
        return feed.lag().stream()
                .map(lag -> lag + queue.stream().mapToInt(Ahead::formulas).sum())
                .findAny();
    }

    @Override
    public void close() {
        closing.request();
        queue.clear();
        // Longer only while the registry is away, and then closing the feed ends it.
        Background.awaitQuietly(thread, Duration.ofSeconds(1));
    }
}
