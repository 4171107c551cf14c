package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.core.Ports;
import dev.satstream.core.Rng;
import dev.satstream.core.StopSignal;
import dev.satstream.kafka.TopicReader;
import dev.satstream.kafka.Topics;
import dev.satstream.schemas.PointKeys;
import dev.satstream.schemas.avro.PredictionRecord;
import dev.satstream.schemas.avro.StepRecord;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Kills each service at random moments. {@code -Dsatstream.kills=20} is the long form. */
class CrashIT {
    private static final int KILLS = Integer.getInteger("satstream.kills", 4);
    private static final Duration OUTAGE = Duration.ofSeconds(30);
    private static final int COUNT = 2000 + 1000 * KILLS;

    @TempDir
    Path home;

    private final Map<String, List<Object>> commands = new TreeMap<>();
    private final Map<String, Child> running = new TreeMap<>();
    private final StopSignal clock = new StopSignal();
    private boolean passed;

    @AfterEach
    void killAll() {
        if (!passed) {
            running.values().stream().filter(Child::isAlive).forEach(Child::printThreads);
        }
        running.values().forEach(Child::close);
        running.forEach((name, child) -> System.out.println("== " + name + "\n" + child.output()));
    }

    private Child start(String service, Object... more) {
        running.put(service, Child.satstream(commands.get(service), List.of(more)));
        return running.get(service);
    }

    @Test
    void nothingIsLostOrCountedTwice() {
        int kafka = Ports.anyFree();
        int registry = Ports.anyFree();
        commands.put("broker", List.of("cluster --home", home, "--kafka-port", kafka, "--registry-port", registry));
        start("broker").awaitOutput("ready");
        try (Broker broker = Broker.connect("127.0.0.1:" + kafka, "http://127.0.0.1:" + registry)) {
            commands.put(
                    "trainer",
                    List.of(
                            "train --name r --topic t --dataset d --json --checkpoint-every 5s --evaluate-every 2s --max-instances",
                            COUNT,
                            "--home",
                            home,
                            Samples.TINY_MODEL,
                            broker.options()));
            commands.put(
                    "producer",
                    List.of(
                            "produce --topic t --rate 40 --count",
                            COUNT,
                            "--profile",
                            Samples.PROFILE,
                            broker.options()));
            commands.put("evaluator", List.of("evaluate --port 0 --home", home, broker.options()));
            Stream.of("trainer", "evaluator", "producer").forEach(this::start);
            broker.run("publish --dataset d", Samples.BENCHMARK).ok();
            killAtRandom(broker);

            running.get("producer").stop().ok();
            start("producer", "--rate 100000").finish().ok();
            JsonNode model = Broker.provenance(running.get("trainer").finish().json());
            assertThat(broker.indices("t"))
                    .isEqualTo(LongStream.range(0, COUNT).boxed().toList());
            assertThat(model.path("instances").asInt()).isEqualTo(COUNT);
            assertThat(model.path("ids_digest").asLong()).isEqualTo(broker.digest("t"));
            Set<String> expected = survivingPoints(broker);
            assertThat(expected).contains(PointKeys.of("r", model.path("step").asLong(), "d", "test"));
            await().atMost(Child.TIMEOUT)
                    .untilAsserted(() -> assertThat(standingPoints(broker)).isEqualTo(expected));
            assertThat(broker.raw(Topics.DEAD_LETTERS.name())).isEmpty();
            System.out.println(KILLS + " kills, " + COUNT + " formulas, " + expected.size() + " points, "
                    + broker.raw(Topics.METRICS.name()).stream()
                            .filter(record -> record.value() == null)
                            .count() + " withdrawn");
            passed = true;
        }
    }

    private void killAtRandom(Broker broker) {
        Rng rng = new Rng(Long.getLong("satstream.seed", 1));
        List<String> victims = new ArrayList<>(IntStream.range(0, KILLS)
                .mapToObj(i -> List.copyOf(commands.keySet()).get(i % commands.size()))
                .toList());
        rng.shuffle(victims);
        for (int kill = 0; kill < KILLS; kill++) {
            // New formulas and points show that every service is at work again, so that the next kill interrupts
            // something.
            long formulas = offsets(broker, "t");
            long points = offsets(broker, Topics.METRICS.name());
            await().atMost(Child.TIMEOUT)
                    .pollInterval(Duration.ofMillis(500))
                    .until(() -> (offsets(broker, "t") > formulas + 20
                                    && offsets(broker, Topics.METRICS.name()) > points + 6)
                            || !running.values().stream().allMatch(Child::isAlive));
            // Points may also come from a backlog, and a service that has yet to connect gives up on an outage.
            running.get("trainer").awaitOutput("run 'r':");
            running.get("evaluator").awaitOutput("curves:");
            clock.sleep(Duration.ofMillis(rng.nextInt(4000)));
            running.forEach((name, child) -> assertThat(child.isAlive())
                    .as("%s lives: %s", name, child.output())
                    .isTrue());
            String victim = victims.get(kill);
            if (victim.equals("broker")) {
                BusyWriters writers = new BusyWriters(broker, "busy" + kill);
                running.get(victim).close();
                writers.stop();
                clock.sleep(kill == victims.indexOf("broker") ? OUTAGE : Duration.ZERO);
                start(victim).awaitOutput("ready");
                writers.assertEachCommitStandsOnce();
            } else {
                running.get(victim).close();
                start(victim);
            }
        }
    }

    private static long offsets(Broker broker, String topic) {
        return broker.cluster().describe(topic).isEmpty()
                ? 0
                : TopicReader.present(broker.cluster(), topic).stream()
                        .mapToLong(TopicReader.Range::end)
                        .sum();
    }

    /** Works out from the trainer's own records which points should stand, by replaying its resumes in order. */
    private static Set<String> survivingPoints(Broker broker) {
        Map<Long, List<StepRecord>> attempts = broker.read(Topics.STEPS.name(), StepRecord.class).stream()
                .collect(Collectors.groupingBy(StepRecord::getAttempt, TreeMap::new, Collectors.toList()));
        List<PredictionRecord> predictions = broker.read(Topics.PREDICTIONS.name(), PredictionRecord.class);
        Set<String> points = new TreeSet<>();
        attempts.forEach((attempt, steps) -> {
            points.removeIf(key -> PointKeys.step(key) > steps.get(0).getResumedStep());
            steps.stream()
                    .filter(step -> !step.getValues().isEmpty())
                    .forEach(step -> points.add(PointKeys.of("r", step.getStep(), "", PointKeys.STREAM)));
            predictions.stream()
                    .filter(prediction -> prediction.getAttempt() == attempt)
                    .forEach(prediction ->
                            points.add(PointKeys.of("r", prediction.getStep(), "d", prediction.getSplit())));
        });
        return points;
    }

    private static Set<String> standingPoints(Broker broker) {
        Set<String> points = new TreeSet<>();
        for (ConsumerRecord<String, byte[]> record : broker.raw(Topics.METRICS.name())) {
            assertThat(record.value() == null ? points.remove(record.key()) : points.add(record.key()))
                    .as("%s stands once", record.key())
                    .isTrue();
        }
        return points;
    }
}
