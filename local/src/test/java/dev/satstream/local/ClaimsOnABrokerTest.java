package dev.satstream.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.Background;
import dev.satstream.core.StopSignal;
import dev.satstream.kafka.ClaimedWriter;
import dev.satstream.kafka.Claims;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.StreamClaims;
import dev.satstream.kafka.Topics;
import dev.satstream.schemas.avro.ClaimRecord;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClaimsOnABrokerTest {
    private static LocalCluster local;
    private static Cluster cluster;

    @BeforeAll
    static void start(@TempDir Path home) {
        local = new LocalCluster(home, 0, 0);
        cluster = Cluster.connect(local.settings(), new StopSignal());
    }

    @AfterAll
    static void stop() {
        cluster.close();
        local.close();
    }

    @Test
    void aClaimThatWasAbortedDoesNotCount() {
        Map<String, Object> config =
                Map.of("bootstrap.servers", local.bootstrapServers(), "transactional.id", "doubtful");
        try (ClaimedWriter writer = new ClaimedWriter(cluster, "doubtful", Map.of(), claims -> {})) {
            writer.commit(List.of(), 5);
        }
        ClaimRecord last = Claims.read(cluster, "doubtful"::equals).get("doubtful");
        try (KafkaProducer<String, byte[]> dying =
                new KafkaProducer<>(config, new StringSerializer(), new ByteArraySerializer())) {
            dying.initTransactions();
            dying.beginTransaction();
            dying.send(cluster.codec()
                    .record(
                            Topics.CLAIMS.name(),
                            0,
                            "doubtful",
                            ClaimRecord.newBuilder(last)
                                    .setSequence(last.getSequence() + 1)
                                    .setProgress(9)
                                    .build()));
            dying.flush();
            CompletableFuture<Long> read = Background.supply(
                    "read",
                    () -> Claims.read(cluster, "doubtful"::equals)
                            .get("doubtful")
                            .getProgress());
            assertThat(Background.awaitQuietly(read, Duration.ofSeconds(2))).isFalse();
            dying.abortTransaction();
            assertThat(read.join()).isEqualTo(5);
        }
    }

    @Test
    void aWriterWhoseClockIsAnHourBehindStillHoldsItsClaim() {
        try (ClaimedWriter writer = new ClaimedWriter(cluster, "behind", Map.of(), claims -> {})) {
            writer.commit(List.of(), 1);
        }
        assertThat(Claims.isHeld(cluster, Set.of("behind"))).isFalse();
        byte[] claim = cluster.codec()
                .encode(
                        Topics.CLAIMS.name(),
                        ClaimRecord.newBuilder(
                                        Claims.read(cluster, "behind"::equals).get("behind"))
                                .setOwner("a slow clock")
                                .build());

        try (KafkaProducer<String, byte[]> slow = new KafkaProducer<>(
                Map.of("bootstrap.servers", local.bootstrapServers()),
                new StringSerializer(),
                new ByteArraySerializer())) {
            Runnable renew = () -> {
                slow.send(new ProducerRecord<>(
                        Topics.CLAIMS.name(), 0, System.currentTimeMillis() - 3_600_000, "behind", claim));
                slow.flush();
            };
            renew.run();
            CompletableFuture<Boolean> held =
                    Background.supply("delete", () -> Claims.isHeld(cluster, Set.of("behind")));
            while (!Background.awaitQuietly(held, Duration.ofMillis(300))) {
                renew.run();
            }
            assertThat(held.join()).isTrue();
        }
    }

    private String stem(String topic, Uuid id) {
        return StreamClaims.stem(
                cluster, StreamClaims.GENERATED, new TopicDescription(topic, false, List.of(), Set.of(), id));
    }

    private void write(String key, String topic) {
        try (ClaimedWriter writer =
                new ClaimedWriter(cluster, key + "/0", Map.of(StreamClaims.TOPIC, topic), claims -> {})) {
            writer.commit(List.of(new ProducerRecord<>(topic, "k", new byte[1])), 1);
        }
    }

    @Test
    void withNoTopicIdsEachStreamHasItsOwnKeysAndKeepsThem() {
        Stream.of("old", "plain").forEach(topic -> cluster.create(Topics.instances(topic, 1, -1)));
        String ofFirstRelease = StreamClaims.GENERATED + Uuid.ZERO_UUID;
        write(ofFirstRelease, "old");
        String own = stem("plain", Uuid.ZERO_UUID);
        write(own, "plain");
        assertThat(stem("old", Uuid.ZERO_UUID)).isEqualTo(ofFirstRelease).isNotEqualTo(own);
        assertThat(stem("plain", Uuid.randomUuid())).isEqualTo(own);

        cluster.call(admin -> admin.deleteTopics(List.of("plain")).all());
        while (cluster.describe("plain").isPresent()) {
            cluster.stop().sleep(Duration.ofMillis(20));
        }
        cluster.create(Topics.instances("plain", 1, -1));
        assertThatThrownBy(() -> stem("plain", Uuid.ZERO_UUID)).hasMessageContaining("was written before");
        assertThat(stem("plain", Uuid.randomUuid())).isNotEqualTo(own);
    }
}
