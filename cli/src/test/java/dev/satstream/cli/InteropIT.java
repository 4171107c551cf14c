package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.core.Ports;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.evaluator.Evaluator;
import dev.satstream.kafka.Topics;
import dev.satstream.local.LocalCluster;
import dev.satstream.schemas.avro.ClaimRecord;
import dev.satstream.schemas.avro.InstanceRecord;
import dev.satstream.schemas.avro.PointRecord;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Confluent's Python client against our registry, and our client against Apicurio. */
class InteropIT {
    @TempDir
    Path home;

    private static Outcome python(Broker broker, String script, String options) {
        return Child.start(Outcome.flatten(Outside.python("confluent_kafka.avro"), script, broker.options(), options)
                        .toList())
                .finish()
                .ok();
    }

    @Test
    void aStockPythonClientReadsTheStreamAndIsScored() {
        Broker broker = Broker.shared();
        broker.produce("for-python", "--count 200").ok();
        python(broker, "src/test/python/predict.py", "--topic for-python --dataset sample --name python --count 200");
        try (Evaluator evaluator = broker.evaluator(home, 0)) {
            PointRecord point = Broker.awaitPoint(evaluator, "python", "sample", 200);
            // The script's assignment is a majority vote, so it must score just what our own baseline does.
            assertThat(point.getMetrics().get("csr").getValue())
                    .isCloseTo(point.getBaselines().get("majority").get("csr"), within(1e-9));
        }
    }

    @Test
    void weTrainOnARecordThatPythonWrote() {
        Broker broker = Broker.shared();
        broker.cluster().create(Topics.instances("from-python", 1, -1));
        python(broker, "src/test/python/write_instance.py", "--topic from-python");
        JsonNode result = broker.run(
                        "train --json --replay --name python-fed --topic from-python --dataset sample --home",
                        home,
                        Samples.TINY_MODEL)
                .json();
        assertThat(result.path("instances").asInt()).isOne();
        assertThat(Broker.provenance(result).path("sources").toString()).contains("python");
    }

    @Test
    void thePipelineRunsOnApicurio() {
        Path jar = Outside.property("satstream.apicurio");
        int port = Ports.anyFree();
        try (Child apicurio = Child.start(Outcome.flatten(
                                Path.of(Child.jdkTool("java")),
                                "-XX:TieredStopAtLevel=1 -Dquarkus.http.host=127.0.0.1 -Dregistry.enable.sentry=false -Dquarkus.http.port="
                                        + port,
                                "-jar",
                                jar)
                        .toList());
                LocalCluster local = new LocalCluster(home.resolve("kafka"), 0, 0)) {
            apicurio.awaitOutput("Listening on");
            try (Broker broker =
                    Broker.connect(local.bootstrapServers(), "http://127.0.0.1:" + port + "/apis/ccompat/v6")) {
                assertThat(broker.run(
                                        "run --json --port 0 --max-instances 200 --benchmark",
                                        Samples.BENCHMARK,
                                        "--home",
                                        home,
                                        Samples.TINY_MODEL)
                                .json()
                                .at("/test/csr")
                                .asDouble())
                        .isPositive();
                assertThatThrownBy(() ->
                                broker.cluster().codec().decode("t", new byte[] {0, 0, 0, 9, 9}, InstanceRecord.class))
                        .hasMessageContaining("no schema with id");
            }
        }
    }

    /** Stands in for Confluent's classes: it checks its settings, counts its calls, and leaves the bytes to us. */
    public static final class StandIn implements Serializer<Object>, Deserializer<Object> {
        static final Map<String, Integer> CALLS = new ConcurrentHashMap<>();

        @Override
        public void configure(Map<String, ?> config, boolean isKey) {
            assertThat(config.get("schema.registry.url"))
                    .isEqualTo(Broker.shared().registryUrl());
            assertThat(config.get("specific.avro.reader")).isEqualTo("true");
        }

        @Override
        public byte[] serialize(String topic, Object record) {
            CALLS.merge("write " + topic, 1, Integer::sum);
            return Broker.shared().cluster().codec().encode(topic, (SpecificRecordBase) record);
        }

        @Override
        public Object deserialize(String topic, byte[] value) {
            CALLS.merge("read " + topic, 1, Integer::sum);
            Class<? extends SpecificRecordBase> type =
                    topic.equals(Topics.CLAIMS.name()) ? ClaimRecord.class : InstanceRecord.class;
            return Broker.shared().cluster().codec().decode(topic, value, type);
        }

        @Override
        public void close() {}
    }

    @Test
    void theStandardSettingsSelectAnotherSerializer() {
        Broker broker = Broker.shared();
        Path config = home.resolve("client");
        AtomicFiles.write(config, "value.serializer=%s\nvalue.deserializer=%1$s\n".formatted(StandIn.class.getName()));
        broker.run("produce --topic stood-in --count 20 --profile", Samples.PROFILE, "--client-config", config)
                .ok();
        StandIn.CALLS.remove("read stood-in");
        assertThat(broker.run("verify --topic stood-in --client-config", config)
                        .ok()
                        .out())
                .contains("20 of 20");
        assertThat(StandIn.CALLS).containsEntry("write stood-in", 20).containsEntry("read stood-in", 20);
        AtomicFiles.write(config, "value.serializer=io.confluent.kafka.serializers.KafkaAvroSerializer\n");
        broker.run("verify --topic stood-in --client-config", config)
                .failed(2, "KafkaAvroSerializer", "SATSTREAM_CLASSPATH");
    }
}
