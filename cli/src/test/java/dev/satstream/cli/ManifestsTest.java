package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.kafka.Topics;
import dev.satstream.producer.ProduceSettings;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** What can be checked of the compose file and the Kubernetes manifests without Docker or a cluster. */
class ManifestsTest {
    private static final Map<String, Class<?>> MODELS = Map.of(
            "Deployment",
            Deployment.class,
            "StatefulSet",
            StatefulSet.class,
            "Service",
            Service.class,
            "ConfigMap",
            ConfigMap.class,
            "Job",
            Job.class);
    // For kinds that fabric8 has no model of: the fields that may be used.
    private static final Map<String, String> FIELDS = Map.of(
            "Kafka",
                    "/spec/(kafka/(listeners/\\d+/(name|port|type|tls|networkPolicyPeers/\\d+/(pod|namespace)Selector.*)|config/.*)|entityOperator/topicOperator)",
            "KafkaNodePool",
                    "/spec/(replicas|roles/\\d+|storage/(type|size|deleteClaim)|resources/(requests|limits)/(cpu|memory))",
            "KafkaTopic", "/spec/(partitions|replicas|config/.*)",
            "ScaledObject",
                    "/spec/(scaleTargetRef/(apiVersion|kind|name)|(min|max)ReplicaCount|advanced/horizontalPodAutoscalerConfig/behavior/scaleDown/(stabilizationWindowSeconds|policies/0/(type|value|periodSeconds))|triggers/\\d+/(type|metadata/(bootstrapServers|consumerGroup|topic|lagThreshold|offsetResetPolicy)))",
            "Kustomization", "/(namespace|resources/\\d+|patches/\\d+/(path|patch|target/(kind|name)))");
    private static final String COMPOSE_FIELDS =
            "/(name|x-.*|volumes/\\w+|secrets/token/environment|services/[\\w-]+/(image|pull_policy|secrets/0/(source|target)|networks/default(/aliases/0)?|restart|gpus|stop_grace_period|environment/\\w+"
                    + "|(command|ports|volumes|profiles)/\\d+|build/(context|dockerfile|target)|depends_on/\\w+/condition|healthcheck/(test/\\d+|interval|start_period)))";

    private static Stream<String> leaves(JsonNode node, String path) {
        if (node.isEmpty()) {
            return Stream.of(path);
        }
        return node.isArray()
                ? IntStream.range(0, node.size()).boxed().flatMap(i -> leaves(node.get(i), path + "/" + i))
                : node.propertyStream().flatMap(entry -> leaves(entry.getValue(), path + "/" + entry.getKey()));
    }

    private static List<JsonNode> kubernetes() throws IOException {
        try (Stream<Path> files = Files.walk(Path.of("../k8s"))) {
            return files.filter(Files::isRegularFile)
                    .flatMap(file ->
                            Manifests.read(Path.of("..").relativize(file).toString()).stream())
                    .toList();
        }
    }

    /** Fabric8 would keep an unknown field without complaint; this mapper makes it an error. */
    private static void parseStrictly(JsonNode manifest) {
        String kind = manifest.path("kind").asText();
        if (!MODELS.containsKey(kind)) {
            assertThat(leaves(manifest, ""))
                    .allMatch(path ->
                            path.matches("/(apiVersion|kind|metadata/(name|namespace|labels/.*))|" + FIELDS.get(kind)));
            return;
        }
        ObjectMapper strict = new ObjectMapper().setAnnotationIntrospector(new JacksonAnnotationIntrospector() {
            @Override
            public Boolean hasAnySetter(Annotated member) {
                return false;
            }
        });
        strict.convertValue(manifest, MODELS.get(kind));
    }

    private static void parseCommand(Map<String, String> environment, List<String> words) {
        CommandLine parser = Main.parser(environment);
        assertThat(parser.parseArgs(words.toArray(String[]::new)).hasSubcommand())
                .isTrue();
        environment.keySet().stream()
                .filter(name -> name.startsWith("SATSTREAM_"))
                .forEach(name -> {
                    String option = "--"
                            + name.substring("SATSTREAM_".length())
                                    .toLowerCase(Locale.ROOT)
                                    .replace('_', '-');
                    assertThat(parser.getSubcommands().values())
                            .as(name)
                            .anyMatch(command -> command.getCommandSpec().findOption(option) != null);
                });
    }

    @Test
    void everyManifestParsesStrictlyAndIsListed() throws IOException {
        assertThat(kubernetes()).hasSizeGreaterThan(15).allSatisfy(ManifestsTest::parseStrictly);
        assertThat(Path.of("../k8s/base").toFile().list())
                .containsExactlyInAnyOrderElementsOf(Stream.concat(
                                Stream.of("kustomization.yaml"),
                                Manifests.words(Manifests.read("k8s/base/kustomization.yaml")
                                                .get(0)
                                                .path("resources"))
                                        .stream()
                                        .filter(name -> !name.startsWith("../")))
                        .toList());
        JsonNode misspelt = Manifests.read("k8s/base/server.yaml").get(0);
        ((ObjectNode) misspelt.at("/spec/template/spec/containers/0")).put("imagee", "x");
        assertThatThrownBy(() -> parseStrictly(misspelt)).hasMessageContaining("imagee");
    }

    @Test
    void everyPodsCommandAndVariablesParse() throws IOException {
        List<JsonNode> containers = kubernetes().stream()
                .map(manifest -> manifest.at("/spec/template/spec/containers/0"))
                .filter(container -> container.path("image").asText().equals("satstream:0.1.0"))
                .toList();
        assertThat(containers).hasSize(5).allSatisfy(container -> {
            Map<String, String> environment = new HashMap<>(Manifests.values(
                    Manifests.read("k8s/base/settings.yaml").get(0).path("data")));
            container
                    .path("env")
                    .forEach(variable -> environment.put(
                            variable.path("name").asText(),
                            variable.path("value").asText("1")));
            parseCommand(
                    environment,
                    Manifests.words(container.path("args")).stream()
                            .map(word -> Pattern.compile("\\$\\((\\w+)\\)")
                                    .matcher(word)
                                    .replaceAll(name -> environment.get(name.group(1))))
                            .toList());
        });
    }

    private static Map<String, JsonNode> kustomized(String folder) {
        String yaml = Child.start(List.of(Outside.tool("kubectl").toString(), "kustomize", "../k8s/" + folder))
                .finish()
                .ok()
                .out();
        return Manifests.parse(yaml).stream()
                .collect(Collectors.toMap(
                        manifest -> manifest.path("kind").asText() + "/"
                                + manifest.at("/metadata/name").asText(),
                        manifest -> manifest));
    }

    private static Map<String, String> variables(JsonNode container) {
        return container
                .path("env")
                .valueStream()
                .collect(Collectors.toMap(
                        one -> one.path("name").asText(),
                        one -> one.path("value").asText()));
    }

    @Test
    void kustomizeBuildsBothAndTheGpuOverlayHasARunOfItsOwn() {
        Map<String, JsonNode> base = kustomized("base");
        Map<String, JsonNode> gpu = kustomized("gpu");
        UnaryOperator<Object> renamed = text -> text.toString().replaceAll("([=.])live\\b", "$1live-gpu");
        assertThat(gpu).hasSameSizeAs(base);
        base.forEach((name, onCpu) -> {
            JsonNode manifest = gpu.get(renamed.apply(name));
            parseStrictly(manifest);
            for (String field : List.of("args", "consumerGroup")) {
                assertThat(manifest.findValues(field)).hasToString((String) renamed.apply(onCpu.findValues(field)));
            }
            assertThat(manifest.at("/metadata/namespace").asText()).isEqualTo("satstream");
        });
        String container = "/spec/template/spec/containers/0";
        assertThat(variables(gpu.get("StatefulSet/trainer").at(container)))
                .containsEntry("SATSTREAM_DEVICE", "cuda")
                .containsKey("SATSTREAM_TOKEN");
        assertThat(variables(gpu.get("StatefulSet/producer").at(container)))
                .containsEntry("SATSTREAM_RATE", "")
                .containsKey("SHARD");
        assertThat(gpu.get("ScaledObject/trainer").at("/spec/triggers")).hasSize(1);
        assertThat(base.get("ScaledObject/trainer")
                        .findValue("scaleDown")
                        .at("/policies/0")
                        .toString())
                .contains("\"type\":\"Pods\"", "\"value\":1");
        assertThat(base)
                .containsKey("ConfigMap/"
                        + base.get("Deployment/prometheus")
                                .findValue("configMap")
                                .path("name")
                                .asText());
        assertThat(base.values())
                .filteredOn(manifest ->
                        manifest.at(container + "/ports/0/containerPort").asInt() == 8080)
                .hasSize(4)
                .allMatch(manifest -> manifest.at("/spec/template/metadata/labels/metrics")
                        .equals(base.get("Service/metrics").at("/spec/selector/metrics")));
    }

    @Test
    void eachAlertFiresWhenItShouldAndNotBefore() {
        Child.start(List.of(Outside.tool("promtool").toString(), "test", "rules", "../monitoring/alerts.test.yaml"))
                .finish()
                .ok();
        assertThat(Manifests.read("monitoring/alerts.test.yaml").get(0).findValuesAsText("alertname"))
                .containsAll(Manifests.read("monitoring/alerts.yaml").get(0).findValuesAsText("alert"));
    }

    @Test
    void topicsAndTheScalerMatchTheCatalogue() {
        List<JsonNode> topics = Manifests.read("k8s/base/kafka.yaml").subList(2, 4);
        assertThat(topics)
                .zipSatisfy(
                        List.of(
                                Topics.instances("endless", 8, ProduceSettings.RETENTION_BYTES),
                                Topics.weights("live")),
                        (topic, spec) -> {
                            assertThat(topic.at("/metadata/name").asText()).isEqualTo(spec.name());
                            assertThat(topic.at("/spec/partitions").asInt()).isEqualTo(spec.partitions());
                            assertThat(Manifests.values(topic.at("/spec/config")))
                                    .isEqualTo(Manifests.values(Manifests.JSON.valueToTree(spec.config())));
                        });
        assertThat(Manifests.read("k8s/base/trainer.yaml").get(1).findValuesAsText("consumerGroup"))
                .containsExactly(Topics.groupOfRun("live"));
    }

    @Test
    void theComposeFileParsesStrictlyWithItsCommands() {
        JsonNode compose = Manifests.read("docker/compose.yaml").get(0);
        assertThat(leaves(compose, "")).allMatch(path -> path.matches(COMPOSE_FIELDS));
        assertThat(compose.path("services"))
                .filteredOn(service -> service.has("build"))
                .extracting(service -> service.path("image"))
                .hasSize(2)
                .doesNotHaveDuplicates();
        assertThat(compose.findValuesAsText("image")).contains(Containers.KAFKA, Containers.REGISTRY);
        assertThat(compose.path("services"))
                .filteredOn(service -> service.has("command"))
                .hasSize(8)
                .allSatisfy(service -> parseCommand(
                        Manifests.values(service.path("environment")), Manifests.words(service.path("command"))));
    }
}
