package dev.satstream.cli;

import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.Network;
import org.testcontainers.containers.wait.strategy.Wait;
import org.testcontainers.kafka.KafkaContainer;

/** Apache Kafka and Confluent's registry in Docker. Only {@code -Pcontainers} loads this class. */
final class Containers {
    static final String KAFKA = "apache/kafka:4.3.1";
    static final String REGISTRY = "confluentinc/cp-schema-registry:8.3.0";

    private Containers() {}

    /** Testcontainers removes them when the tests end. */
    static Broker start() {
        Network network = Network.newNetwork();
        KafkaContainer kafka = new KafkaContainer(KAFKA).withNetwork(network).withListener("kafka:19092");
        kafka.start();
        GenericContainer<?> registry = new GenericContainer<>(REGISTRY)
                .withNetwork(network)
                .withEnv("SCHEMA_REGISTRY_HOST_NAME", "registry")
                .withEnv("SCHEMA_REGISTRY_LISTENERS", "http://0.0.0.0:8081")
                .withEnv("SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS", "PLAINTEXT://kafka:19092")
                .withExposedPorts(8081)
                .waitingFor(Wait.forHttp("/subjects"));
        registry.start();
        return Broker.connect(
                kafka.getBootstrapServers(), "http://" + registry.getHost() + ":" + registry.getMappedPort(8081));
    }
}
