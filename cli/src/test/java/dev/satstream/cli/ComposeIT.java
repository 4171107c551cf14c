package dev.satstream.cli;

import static dev.satstream.cli.Waits.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.core.Ports;
import dev.satstream.core.io.TextFiles;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The compose file's own services as local processes, with only addresses, paths and the model's size changed. */
class ComposeIT {
    private static final String TOKEN = "0123456789abcdef";

    private final Map<String, Child> running = new TreeMap<>();

    @AfterEach
    void killAll() {
        running.values().forEach(Child::close);
        running.forEach((name, child) -> System.out.println("== " + name + "\n" + child.output()));
    }

    private Http get(String service, String path) {
        return Http.get(running.get(service).awaitOutput("http://127.0.0.1:\\d+/") + path + "?token=" + TOKEN);
    }

    private void start(String name, JsonNode service, Map<String, String> local) {
        Map<String, String> environment = new HashMap<>(Manifests.values(service.path("environment")));
        environment.putAll(local);
        running.put(
                name,
                Child.with(
                        environment,
                        Manifests.words(service.path("command")).stream()
                                .map(word -> word.replace("/opt/sample", Samples.ROOT.toString())
                                        .replace("=8080", "=0"))
                                .map(StringBuilder::new)
                                .toList()));
    }

    @Test
    void theServicesDrawACurveAndHaveEveryMetricThatIsMonitored(@TempDir Path home) {
        running.put(
                "cluster", Child.satstream("cluster --kafka-port 0 --registry-port 0 --metrics-port 0 --home", home));
        String[] ready = running.get("cluster").awaitOutput("ready --.*").split(" ");
        Map<String, String> local = Map.of(
                "SATSTREAM_BOOTSTRAP_SERVERS",
                ready[2],
                "SATSTREAM_SCHEMA_REGISTRY",
                ready[4],
                "SATSTREAM_BIND",
                Ports.LOOPBACK,
                "SATSTREAM_TOKEN",
                TOKEN,
                "SATSTREAM_HOME",
                home.toString(),
                "SATSTREAM_WIDTH",
                "8",
                "SATSTREAM_DEPTH",
                "2",
                "SATSTREAM_ROUNDS",
                "2",
                "SATSTREAM_CHECKPOINT_EVERY",
                "2s",
                "SATSTREAM_EVALUATE_EVERY",
                "2s");
        Manifests.read("docker/compose.yaml")
                .get(0)
                .path("services")
                .propertyStream()
                .filter(service ->
                        service.getValue().has("command") && !service.getValue().has("profiles"))
                .forEach(service -> start(service.getKey(), service.getValue(), local));
        running.get("publish").finish().ok();

        List<String> served = List.of("producer", "trainer", "evaluator", "server");
        await().untilAsserted(() -> {
            assertThat(served).allMatch(service -> get(service, "health/ready").status() == 200);
            assertThat(get("evaluator", "api/runs/live/curves").json())
                    .anyMatch(curve -> curve.path("split").asText().equals("test")
                            && curve.path("value").size() >= 2);
        });
        assertThat(Http.get(running.get("cluster").awaitOutput("http://\\S+(?=metrics)") + "health/ready")
                        .status())
                .isEqualTo(200);

        String monitoring =
                TextFiles.read(Path.of("../monitoring/grafana.json")) + Manifests.read("monitoring/alerts.yaml");
        Set<String> named = Pattern.compile("(satstream|jvm)_\\w+")
                .matcher(monitoring)
                .results()
                .map(MatchResult::group)
                .collect(Collectors.toSet());
        await().untilAsserted(() -> assertThat(served.stream()
                        .flatMap(service -> get(service, "metrics").body().lines())
                        .map(line -> line.replaceFirst("[{ ].*", "")))
                .containsAll(named));
        assertThat(named).hasSizeGreaterThan(10);
        monitor(home.resolve("prometheus"), served);
    }

    private void monitor(Path folder, List<String> services) {
        List<String> targets = services.stream()
                .map(service -> running.get(service).awaitOutput("(?<=http://)127.0.0.1:\\d+"))
                .toList();
        try (Prometheus prometheus = new Prometheus(folder, TOKEN, targets)) {
            prometheus.await("sum(up) == " + targets.size() + " unless count(ALERTS{alertstate='firing'})");
            List<String> queries = Assertions.assertDoesNotThrow(() -> Manifests.JSON.readTree(
                            Path.of("../monitoring/grafana.json").toFile()))
                    .findValuesAsText("expr");
            assertThat(queries)
                    .hasSizeGreaterThan(10)
                    .allSatisfy(query -> prometheus.await(query.replace("$run", "live")));
            running.get("evaluator").close();
            assertThat(prometheus
                            .await("ALERTS{alertstate='firing', alertname='SatstreamServiceDown'}")
                            .findValuesAsText("instance"))
                    .containsExactly(targets.get(services.indexOf("evaluator")));
            assertThat(prometheus
                            .await("ALERTS{alertstate='firing', alertname='SatstreamServiceGone'}")
                            .findValuesAsText("component"))
                    .containsExactly("evaluator");
        }
    }
}
