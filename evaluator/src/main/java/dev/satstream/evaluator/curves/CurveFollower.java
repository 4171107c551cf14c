package dev.satstream.evaluator.curves;

import dev.satstream.core.Background;
import dev.satstream.core.StopSignal;
import dev.satstream.schemas.Topics;
import dev.satstream.schemas.kafka.Cluster;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.KafkaConsumer;

/** Keeps a bounded copy of the metrics topic up to date, for the page and the progress bar. */
public final class CurveFollower implements AutoCloseable {
    private static final int MOST_RUNS = 50;
    private static final int MOST_POINTS = 3000;

    private final StopSignal closing = new StopSignal();
    private final Curves curves = new Curves(MOST_RUNS, MOST_POINTS);
    private final CompletableFuture<Void> thread;

    public CurveFollower(Cluster shared) {
        Cluster cluster = shared.stoppedBy(closing);
        thread = Background.run("curves", () -> {
            KafkaConsumer<String, byte[]> consumer = cluster.consumer(Map.of("auto.offset.reset", "earliest"));
            try {
                consumer.assign(cluster.partitions(Topics.METRICS.name()));
                while (!closing.requested()) {
                    consumer.poll(Duration.ofMillis(200)).forEach(record -> curves.apply(cluster.wire(), record));
                }
            } finally {
                consumer.close(CloseOptions.timeout(Duration.ZERO));
            }
        });
    }

    public Curves curves() {
        return curves;
    }

    /** Throws if following has failed. */
    public void check() {
        if (thread.isDone()) {
            Background.join(thread);
        }
    }

    @Override
    public void close() {
        closing.request();
        Background.awaitQuietly(thread, Duration.ofSeconds(5));
    }
}
