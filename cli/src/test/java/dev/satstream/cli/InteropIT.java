package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.evaluator.Evaluator;
import dev.satstream.local.LocalCluster;
import dev.satstream.schemas.Ports;
import dev.satstream.schemas.Topics;
import dev.satstream.schemas.avro.InstanceRecord;
import dev.satstream.schemas.avro.PointRecord;
import java.nio.file.Path;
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
    void thePythonExampleReadsTheStreamAndIsScored() {
        Broker broker = Broker.shared();
        broker.produce("for-python", "--count 200").ok();
        python(
                broker,
                "../examples/python/predict.py",
                "--topic for-python --dataset sample --name python --count 200");
        try (Evaluator evaluator = new Evaluator(broker.cluster(), home, 0)) {
            await().atMost(Child.PATIENCE)
                    .until(() -> evaluator
                            .curves()
                            .latest("python", "test")
                            .filter(point -> point.getInstances() == 200)
                            .isPresent());
            PointRecord point = evaluator.curves().latest("python", "test").orElseThrow();
            // The example's assignment is a majority vote, so it must score just what our own baseline does.
            assertThat(point.getMetrics().get("csr").getValue())
                    .isCloseTo(point.getBaselines().get("majority").get("csr"), within(1e-9));
        }
    }

    @Test
    void weTrainOnARecordThatPythonWrote() {
        Broker broker = Broker.shared();
        broker.cluster().create(Topics.instances("from-python", 1, -1));
        python(broker, "../examples/python/write_instance.py", "--topic from-python");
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
        int port = Ports.requireFree(0, "");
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
                assertThatThrownBy(
                                () -> broker.cluster().wire().decode(new byte[] {0, 0, 0, 9, 9}, InstanceRecord.class))
                        .hasMessageContaining("no schema with id");
            }
        }
    }
}
