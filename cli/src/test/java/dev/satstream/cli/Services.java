package dev.satstream.cli;

import static dev.satstream.cli.Waits.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.kafka.TopicReader;
import dev.satstream.kafka.Topics;
import dev.satstream.schemas.avro.StepRecord;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;

/** A producer, a trainer and an evaluator as real processes, which a test kills and starts again. */
final class Services implements AutoCloseable {
    static final List<String> NAMES = List.of("evaluator", "producer", "trainer");

    private final Broker broker;
    private final Path home;
    private final int count;
    private final Map<String, List<Object>> commands;
    private final Map<String, Child> running = new TreeMap<>();
    private boolean passed;

    Services(Broker broker, Path home, int count) {
        this.broker = broker;
        this.home = home;
        this.count = count;
        commands = Map.of(
                "trainer",
                        List.of(
                                "train --name r --topic t --dataset d --json --checkpoint-every 5s --evaluate-every 2s --max-instances",
                                count,
                                "--home",
                                home,
                                Samples.TINY_MODEL),
                "producer", List.of("produce --topic t --rate 12 --count", count, "--profile", Samples.PROFILE),
                "evaluator", List.of("evaluate --port 0 --home", home));
        NAMES.forEach(this::start);
    }

    private void start(String service) {
        running.put(service, broker.start(commands.get(service)));
    }

    /** Kills a service where it has most to lose: the trainer past its checkpoint, and the others inside a transaction. */
    void killAndStart(String service) {
        running.get(service)
                .killWhen(
                        switch (service) {
                            case "trainer" -> () -> reportedStep() > savedStep();
                            case "producer" -> () -> hasOpenTransaction("t");
                            default -> () -> hasOpenTransaction(Topics.METRICS.name());
                        });
        start(service);
    }

    private long reportedStep() {
        List<StepRecord> steps = broker.read(Topics.STEPS.name(), StepRecord.class);
        return steps.get(steps.size() - 1).getStep();
    }

    private long savedStep() {
        return Stream.of(home.resolve("runs/r").toFile().list())
                .filter(file -> file.matches("checkpoint-\\d+\\.safetensors"))
                .mapToLong(file -> Long.parseLong(file.replaceAll("\\D", "")))
                .max()
                .orElseThrow();
    }

    boolean hasOpenTransaction(String topic) {
        List<TopicPartition> partitions = broker.cluster().partitions(topic);
        return broker
                .cluster()
                .call(admin -> admin.describeProducers(partitions).all())
                .values()
                .stream()
                .flatMap(partition -> partition.activeProducers().stream())
                .anyMatch(producer -> producer.currentTransactionStartOffset().isPresent());
    }

    /** New formulas and points show that every service is at work again, so that the next kill interrupts something. */
    void awaitWork() {
        long formulas = offsets("t");
        long points = offsets(Topics.METRICS.name());
        await().until(() -> (offsets("t") > formulas + 20 && offsets(Topics.METRICS.name()) > points + 6)
                || !running.values().stream().allMatch(Child::isAlive));
        // Points may also come from a backlog, and a service that has yet to connect gives up on an outage.
        running.get("trainer").awaitOutput("run 'r':");
        running.get("evaluator").awaitOutput("curves:");
        running.forEach((name, child) -> assertThat(child.isAlive())
                .as("%s lives: %s", name, child.output())
                .isTrue());
    }

    private long offsets(String topic) {
        return broker.cluster().describe(topic).isEmpty()
                ? 0
                : TopicReader.present(broker.cluster(), topic).stream()
                        .mapToLong(TopicReader.Range::end)
                        .sum();
    }

    void finishAndAssertExactlyOnce() {
        running.get("producer").stop().ok();
        broker.run(commands.get("producer"), "--rate 100000").ok();
        ExactlyOnce.assertHolds(
                broker, Broker.provenance(running.get("trainer").finish().json()), count);
        passed = true;
    }

    @Override
    public void close() {
        if (!passed) {
            running.values().stream().filter(Child::isAlive).map(Child::threads).forEach(System.out::println);
        }
        running.values().forEach(Child::close);
        running.forEach((name, child) -> System.out.println("== " + name + "\n" + child.output()));
    }
}
