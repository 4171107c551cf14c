package dev.satstream.cli;

import dev.satstream.core.Ports;
import dev.satstream.core.io.AtomicFiles;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Assertions;

/** Three processes of Kafka as it is released, each a broker and a controller, on loopback. */
final class ThreeBrokers implements AutoCloseable {
    static final int COUNT = 3;

    // Shorter timeouts and fewer partitions than Kafka's defaults only make the test quicker.
    private static final String SETTINGS = """
            process.roles=broker,controller
            node.id=%d
            controller.listener.names=CONTROLLER
            listeners=PLAINTEXT://127.0.0.1:%d,CONTROLLER://127.0.0.1:%d
            controller.quorum.voters=%s
            log.dirs=%s
            auto.create.topics.enable=false
            offsets.topic.num.partitions=3
            transaction.state.log.num.partitions=3
            transaction.abort.timed.out.transaction.cleanup.interval.ms=1000
            group.initial.rebalance.delay.ms=0
            broker.heartbeat.interval.ms=500
            broker.session.timeout.ms=4000
            log.cleaner.dedupe.buffer.size=8388608
            num.network.threads=2
            num.io.threads=2
            """;

    private static final String LOGGING = """
            <configuration>
              <appender name="out" class="ch.qos.logback.core.ConsoleAppender">
                <encoder><pattern>%d %logger{0} %msg%n%ex{2}</pattern></encoder>
              </appender>
              <root level="ERROR"><appender-ref ref="out"/></root>
            </configuration>
            """;

    private final Path folder;
    private final int[] ports =
            IntStream.generate(Ports::anyFree).distinct().limit(2 * COUNT).toArray();
    private final Child[] nodes = new Child[COUNT];

    ThreeBrokers(Path folder) {
        this.folder = folder;
        String voters = IntStream.range(0, COUNT)
                .mapToObj(id -> id + "@127.0.0.1:" + ports[COUNT + id])
                .collect(Collectors.joining(","));
        String cluster = Uuid.randomUuid().toString();
        for (int id = 0; id < COUNT; id++) {
            String logs = folder.resolve("logs" + id).toString();
            AtomicFiles.write(settings(id), SETTINGS.formatted(id, ports[id], ports[COUNT + id], voters, logs));
            Formatter formatter = new Formatter()
                    .setNodeId(id)
                    .setClusterId(cluster)
                    .setDirectories(List.of(logs))
                    .setMetadataLogDirectory(logs)
                    .setControllerListenerName("CONTROLLER")
                    .setReleaseVersion(MetadataVersion.latestProduction());
            Assertions.assertDoesNotThrow(formatter::run);
        }
        AtomicFiles.write(folder.resolve("logback.xml"), LOGGING);
        IntStream.range(0, COUNT).forEach(this::start);
    }

    private Path settings(int id) {
        return folder.resolve("node" + id + ".properties");
    }

    String addresses() {
        return IntStream.range(0, COUNT)
                .mapToObj(id -> "127.0.0.1:" + ports[id])
                .collect(Collectors.joining(","));
    }

    void start(int id) {
        Map<String, String> launcher = Child.forLauncher(Map.of("JAVA_OPTS", Child.QUICK_COMPILER));
        nodes[id] = Child.start(Outcome.flatten(
                        Path.of(Child.jdkTool("java")),
                        launcher.get("JAVA_OPTS"),
                        "-XX:+UseSerialGC -Dlogback.configurationFile=" + folder.resolve("logback.xml"),
                        "-cp",
                        new StringBuilder(launcher.get("SATSTREAM_JARS")),
                        "kafka.Kafka",
                        settings(id))
                .toList());
    }

    void killWhen(int id, BooleanSupplier condition) {
        // It is not frozen for a second look, which it would have to answer itself.
        Awaitility.await()
                .atMost(Child.TIMEOUT)
                .pollInterval(Duration.ofMillis(20))
                .until(condition::getAsBoolean);
        nodes[id].close();
    }

    void stop(int id) {
        nodes[id].stop();
    }

    /** Kafka gives up if its port is taken for a moment, or if it cannot register in time. Such a node is started again. */
    private boolean areAlive(int up) {
        int[] dead =
                IntStream.range(0, COUNT).filter(id -> !nodes[id].isAlive()).toArray();
        if (COUNT - dead.length >= up) {
            return true;
        }
        System.out.println("== broker " + dead[0] + " has ended by itself\n" + nodes[dead[0]].output());
        start(dead[0]);
        return false;
    }

    /** Until so many are up, and every partition has so many replicas in sync. */
    void await(int up) {
        try (Admin admin = Admin.create(
                Map.of("bootstrap.servers", addresses(), "request.timeout.ms", 3000, "default.api.timeout.ms", 3000))) {
            Awaitility.await()
                    .atMost(Child.TIMEOUT)
                    .pollInterval(Duration.ofMillis(500))
                    .ignoreExceptions()
                    .until(() -> areAlive(up)
                            && admin.describeCluster().nodes().get().size() == up
                            && admin
                                    .describeTopics(admin.listTopics(new ListTopicsOptions().listInternal(true))
                                            .names()
                                            .get())
                                    .allTopicNames()
                                    .get()
                                    .values()
                                    .stream()
                                    .flatMap(topic -> topic.partitions().stream())
                                    .allMatch(partition -> partition.isr().size() == up)
                            && admin.describeConfigs(IntStream.range(0, COUNT)
                                                    .filter(id -> nodes[id].isAlive())
                                                    .mapToObj(id ->
                                                            new ConfigResource(ConfigResource.Type.BROKER, "" + id))
                                                    .toList())
                                            .all()
                                            .get()
                                            .size()
                                    == up);
        }
    }

    @Override
    public void close() {
        Stream.of(nodes).forEach(Child::close);
        Stream.of(nodes).forEach(node -> System.out.println("== broker\n" + node.output()));
    }
}
