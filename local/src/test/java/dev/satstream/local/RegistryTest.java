package dev.satstream.local;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.Assignment;
import dev.satstream.core.Background;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Rng;
import dev.satstream.core.StopSignal;
import dev.satstream.kafka.ClientSettings;
import dev.satstream.schemas.InstanceRecords;
import dev.satstream.schemas.avro.Generated;
import dev.satstream.schemas.avro.InstanceRecord;
import dev.satstream.schemas.avro.StepRecord;
import dev.satstream.schemas.registry.RegistryClient;
import dev.satstream.schemas.registry.WireFormat;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RegistryTest {
    private static final String ONE_FIELD =
            "{\"type\":\"record\",\"name\":\"R\",\"fields\":[{\"name\":\"a\",\"type\":\"int\"}]}";
    private static final InstanceRecord RECORD = InstanceRecords.of(
            Instance.refutedBy(Formula.of(1, 1, 0, -1, 0), Formula.of(1, 0), Assignment.of(true)),
            "s",
            new Generated("p", "g", 1L, 2L));

    @TempDir
    Path folder;

    private EmbeddedRegistry registry;

    @BeforeEach
    void start() {
        registry = new EmbeddedRegistry(folder.resolve("schemas.json"), 0);
    }

    @AfterEach
    void stop() {
        registry.close();
    }

    private RegistryClient client() {
        return ClientSettings.of("unused", registry.url()).registry(new StopSignal());
    }

    private String get(String path) throws Exception {
        HttpResponse<String> response = HttpClient.newHttpClient()
                .send(
                        HttpRequest.newBuilder(URI.create(registry.url() + path))
                                .build(),
                        HttpResponse.BodyHandlers.ofString());
        return response.statusCode() + " " + response.body();
    }

    @Test
    void enforcesBackwardCompatibility() {
        int first = client().idOf("t-value", ONE_FIELD);
        assertThatThrownBy(
                        () -> client().idOf("t-value", ONE_FIELD.replace("]", ",{\"name\":\"b\",\"type\":\"int\"}]")))
                .hasMessageContaining("not backward compatible");
        assertThat(client().idOf(
                                "t-value", ONE_FIELD.replace("]", ",{\"name\":\"b\",\"type\":\"int\",\"default\":0}]")))
                .isNotEqualTo(first);
        assertThat(client().idOf("other-value", ONE_FIELD)).isEqualTo(first);
    }

    @Test
    void answersWithConfluentsCodes() throws Exception {
        client().idOf("t-value", ONE_FIELD);
        assertThat(get("/subjects?deleted=true")).isEqualTo("200 [\"t-value\"]");
        assertThat(get("/subjects/t-value/versions/latest")).contains("\"version\":1", "\"id\":1");
        assertThat(get("/schemas/ids/1/versions")).contains("t-value");
        assertThat(get("/subjects/x/versions")).startsWith("404").contains("40401");
        assertThat(get("/subjects/t-value/versions/2")).startsWith("404").contains("40402");
        assertThat(get("/schemas/ids/9")).startsWith("404").contains("40403");
        assertThat(get("/associations/resources/x")).startsWith("404");
        assertThatThrownBy(() -> client().idOf("t-value", "{")).hasMessageContaining("Not an Avro schema");
    }

    @Test
    void anOutageIsWaitedOutAndTheSchemasOutliveIt() throws Exception {
        byte[] bytes = new WireFormat(client()).encode("t", RECORD);
        WireFormat reader = new WireFormat(client());
        int port = URI.create(registry.url()).getPort();
        registry.close();
        CompletableFuture<InstanceRecord> decoded =
                Background.supply("decode", () -> reader.decode(bytes, InstanceRecord.class));
        assertThat(Background.awaitQuietly(decoded, Duration.ofSeconds(1))).isFalse();
        registry = new EmbeddedRegistry(folder.resolve("schemas.json"), port);
        assertThat(InstanceRecords.instance(decoded.get(30, TimeUnit.SECONDS)))
                .isEqualTo(InstanceRecords.instance(RECORD));
    }

    @ParameterizedTest
    @ValueSource(ints = {63, 64, 100_000})
    void literalsOfAnySizeSurviveTheWire(int variable) {
        WireFormat wire = new WireFormat(client());
        Instance instance = Instance.satisfiedBy(
                Formula.of(variable, variable, -variable, 0), Assignment.random(variable, new Rng(0)));
        assertThat(InstanceRecords.instance(wire.decode(
                        wire.encode("t", InstanceRecords.of(instance, "s", new Generated("p", "g", 0L, 0L))),
                        InstanceRecord.class)))
                .isEqualTo(instance);
    }

    @Test
    void badBytesAreRefusedAndNeverAllocatedFor() {
        WireFormat wire = new WireFormat(client());
        byte[] good = wire.encode("t", RECORD);
        // Two billion, as a length: of the id, and of the clauses.
        byte[] huge = {(byte) 0xE0, (byte) 0xFF, (byte) 0xFF, (byte) 0xFF, 0x0E};
        byte[] hugeId = ByteBuffer.allocate(11).put(good, 0, 6).put(huge).array();
        byte[] hugeClauses = ByteBuffer.allocate(16).put(good, 0, 11).put(huge).array();
        byte[] newer = good.clone();
        newer[5] = 4;
        for (byte[] bad : Arrays.asList(
                null,
                "text".getBytes(UTF_8),
                new byte[] {0, 0, 0, 0, 99, 1},
                Arrays.copyOf(good, good.length - 2),
                Arrays.copyOf(good, good.length + 1),
                hugeId,
                hugeClauses,
                newer)) {
            assertThatThrownBy(() -> wire.decode(bad, InstanceRecord.class)).isInstanceOf(BadInputException.class);
        }
        assertThatThrownBy(() -> wire.decode(good, StepRecord.class))
                .hasMessage("expected StepRecord but found InstanceRecord");
    }
}
