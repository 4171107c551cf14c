package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.kafka.Topics;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.LongStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClaimsIT {
    private final Broker broker = Broker.shared();

    @Test
    void aStrangersOpenTransactionHoldsUpNoOtherWriter(@TempDir Path home) {
        // Longer than the test may take, so that any wait for it fails the test.
        Map<String, Object> config = Map.of(
                "bootstrap.servers",
                broker.bootstrapServers(),
                "transactional.id",
                "stranger",
                "transaction.timeout.ms",
                600_000);
        try (KafkaProducer<String, byte[]> stranger =
                new KafkaProducer<>(config, new StringSerializer(), new ByteArraySerializer())) {
            stranger.initTransactions();
            stranger.beginTransaction();
            stranger.send(new ProducerRecord<>(Topics.CLAIMS.name(), "stranger", null));
            stranger.flush();
            Assertions.assertTimeoutPreemptively(Duration.ofMinutes(2), () -> {
                broker.produce("unrelated", "--count 20").ok();
                assertThat(broker.produce("unrelated", "--count 50").ok().out()).contains("wrote 30");
                broker.produce("unrelated", "--count 60 --seed 1").failed(2, "seed was 0");
                broker.run("publish --dataset unrelated", Samples.BENCHMARK).ok();
                broker.run(
                                "train --name unrelated --topic unrelated --dataset unrelated --replay --home",
                                home,
                                Samples.TINY_MODEL)
                        .ok();
            });
            stranger.abortTransaction();
        }
        assertThat(broker.indices("unrelated"))
                .isEqualTo(LongStream.range(0, 50).boxed().toList());
    }
}
