package dev.satstream.cli;

import static dev.satstream.cli.Waits.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.evaluator.curves.Points;
import dev.satstream.kafka.Topics;
import dev.satstream.local.LocalCluster;
import dev.satstream.schemas.PointKeys;
import dev.satstream.schemas.avro.PointRecord;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A run with many points. {@code -Dsatstream.days=30} is the long form. */
class LongRunIT {
    // A trainer reports every 2 s, and is scored on two splits every 10 s.
    private static final int STEPS = 43_200 * Integer.getInteger("satstream.days", 1);
    private static final int SCORED_EVERY = 5;

    @TempDir
    Path home;

    private Broker broker;
    private KafkaProducer<String, byte[]> producer;

    private void send(PointRecord like, String run, long step, boolean stands) {
        PointRecord point = PointRecord.newBuilder(like)
                .setRun(run)
                .setStep(step)
                .setInstances(16 * step)
                .build();
        String key = PointKeys.of(run, step, point.getDataset(), point.getSplit());
        producer.send(new ProducerRecord<>(
                Topics.METRICS.name(),
                key,
                stands ? broker.cluster().codec().encode(Topics.METRICS.name(), point) : null));
    }

    /** The last of each split of a real run, so that the records have their real size. */
    private Map<String, PointRecord> realPoints() {
        broker.run(
                        "run --name real --port 0 --max-instances 64 --benchmark",
                        Samples.BENCHMARK,
                        "--home",
                        home,
                        Samples.TINY_MODEL)
                .ok();
        Map<String, PointRecord> points = new TreeMap<>();
        new Points(broker.cluster(), "real").forEach(point -> points.put(point.getSplit(), point));
        return points;
    }

    @Test
    void anEvaluatorStartsInBoundedTimeAndServesEveryPointInOrder() throws Exception {
        try (LocalCluster local = new LocalCluster(home.resolve("broker"), 0, 0);
                Broker connected = Broker.connect(local.bootstrapServers(), local.registryUrl());
                KafkaProducer<String, byte[]> opened = new KafkaProducer<>(
                        Map.of("bootstrap.servers", local.bootstrapServers(), "batch.size", 1 << 18),
                        new StringSerializer(),
                        new ByteArraySerializer())) {
            broker = connected;
            producer = opened;
            Map<String, PointRecord> real = realPoints();
            aRunThatWasBegunAgainComesOutInOrderInLittleMemory(real.get("stream"));
            for (int step = 1; step <= STEPS; step++) {
                for (PointRecord like : step % SCORED_EVERY == 0 ? real.values() : List.of(real.get("stream"))) {
                    send(like, "long", step, true);
                }
            }
            send(real.get("stream"), "long", STEPS, false);
            producer.flush();
            assertThat(startAndDownload(true)).contains("newest points first");
            send(real.get("stream"), "long", STEPS - 1, false);
            producer.flush();
            assertThat(startAndDownload(false)).doesNotContain("newest points first");
            Files.write(home.resolve("evaluator/1/curves.cache"), new byte[] {1, 2, 3});
            assertThat(startAndDownload(false)).contains("newest points first");
        }
    }

    private void aRunThatWasBegunAgainComesOutInOrderInLittleMemory(PointRecord like) {
        LongStream.range(0, 9000).forEach(step -> send(like, "again", step, true));
        LongStream.range(10, 9000)
                .filter(step -> step % 3 != 0)
                .forEach(step -> send(like, "again", step, step % 3 == 1));
        producer.flush();
        List<Long> steps = new ArrayList<>();
        new Points(broker.cluster(), "again", 500_000).forEach(point -> steps.add(point.getStep()));
        assertThat(steps)
                .isEqualTo(LongStream.range(0, 9000)
                        .filter(step -> step < 10 || step % 3 != 2)
                        .boxed()
                        .toList());
    }

    private String startAndDownload(boolean downloads) throws Exception {
        Instant start = Instant.now();
        Map<String, String> heap = Map.of("JAVA_OPTS", System.getProperty("satstream.evaluator", "-Xmx128m"));
        try (Child evaluator = Child.with(heap, "evaluate --port 0 --home", home, broker.options())) {
            String url = evaluator.awaitOutput("http://127.0.0.1:\\d+/");
            await().until(() -> Http.get(url + "health/ready").status() == 200);
            System.out.println("ready after " + Duration.between(start, Instant.now()));
            assertThat(Http.get(url + "api/runs/long").json().findValuesAsText("step"))
                    .contains("" + STEPS, "" + (STEPS - (downloads ? 1 : 2)));
            await().untilAsserted(() -> assertThat(
                            Http.get(url + "api/runs/long/curves").json())
                    .allMatch(curve -> curve.at("/instances/0").asInt() <= 16 * SCORED_EVERY));
            System.out.println("whole curves after " + Duration.between(start, Instant.now()));
            assertThat(Http.get(url + "api/runs/real").json().path("latest")).hasSize(3);
            if (downloads) {
                download(url + "api/runs/long/points.csv");
            }
            return evaluator.stop().ok().err();
        }
    }

    private static void download(String url) throws Exception {
        Instant start = Instant.now();
        try (Stream<String> lines = HttpClient.newHttpClient()
                .send(HttpRequest.newBuilder(URI.create(url)).build(), HttpResponse.BodyHandlers.ofLines())
                .body()) {
            long[] steps = lines.skip(1)
                    .mapToLong(line -> Long.parseLong(line.split(",", 3)[1]))
                    .toArray();
            assertThat(steps.length).isEqualTo(STEPS + 2 * STEPS / SCORED_EVERY - 1);
            assertThat(IntStream.range(1, steps.length).allMatch(i -> steps[i - 1] <= steps[i]))
                    .isTrue();
            System.out.println(steps.length + " points downloaded in " + Duration.between(start, Instant.now()));
        }
    }
}
