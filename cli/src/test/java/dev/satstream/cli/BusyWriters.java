package dev.satstream.cli;

import static dev.satstream.cli.Waits.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Background;
import dev.satstream.kafka.ClaimedWriter;
import dev.satstream.kafka.Topics;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Writers that commit without a pause, so that a broker's end finds transactions in every state. */
final class BusyWriters {
    private static final int WRITERS = 6;

    private final Broker broker;
    private final String topic;
    private final AtomicInteger commits = new AtomicInteger();
    private final List<CompletableFuture<Void>> writers;
    private volatile boolean stopped;

    BusyWriters(Broker broker, String topic) {
        this.broker = broker;
        this.topic = topic;
        broker.cluster().create(Topics.instances(topic, 1, -1));
        writers = IntStream.range(0, WRITERS)
                .mapToObj(i -> Background.run("busy-writer", () -> write(topic + "/" + i)))
                .toList();
        await().until(() -> commits.get() > 10 * WRITERS);
    }

    private void write(String key) {
        try (ClaimedWriter writer = new ClaimedWriter(broker.cluster(), key, Map.of(), claims -> {})) {
            while (!stopped) {
                long next = writer.progress() + 1;
                writer.commit(List.of(new ProducerRecord<>(topic, key + "/" + next, new byte[1])), next);
                commits.incrementAndGet();
            }
        }
    }

    /** Each writer finishes the commit that it has begun. */
    void stop() {
        stopped = true;
    }

    void assertEachCommitStandsOnce() {
        await().until(() -> writers.stream().allMatch(CompletableFuture::isDone));
        writers.forEach(Background::join);
        assertThat(broker.raw(topic).stream().map(record -> record.key()))
                .doesNotHaveDuplicates()
                .hasSize(commits.get());
    }
}
