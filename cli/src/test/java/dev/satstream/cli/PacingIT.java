package dev.satstream.cli;

import static dev.satstream.cli.Waits.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.StopSignal;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.kafka.Topics;
import dev.satstream.schemas.avro.RunRecord;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.quota.ClientQuotaAlteration;
import org.apache.kafka.common.quota.ClientQuotaEntity;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A producer on a slow link, and one that follows a run. {@code -Dsatstream.quota=262144 -Dsatstream.formulas=400} is the long form. */
class PacingIT {
    private final Broker broker = Broker.shared();

    @TempDir
    Path home;

    private long written(String topic) {
        return broker.cluster().describe(topic).isEmpty()
                ? 0
                : broker.raw(topic).size();
    }

    @Test
    void underAQuotaEachLargeFormulaIsWrittenOnce() {
        int count = Integer.getInteger("satstream.formulas", 32);
        double quota = Integer.getInteger("satstream.quota", 65_536);
        broker.cluster()
                .call(admin -> admin.alterClientQuotas(List.of(new ClientQuotaAlteration(
                                new ClientQuotaEntity(Map.of(ClientQuotaEntity.CLIENT_ID, "slow")),
                                List.of(new ClientQuotaAlteration.Op("producer_byte_rate", quota)))))
                        .all());
        AtomicFiles.write(home.resolve("slow.properties"), "client.id=slow");
        Instant start = Instant.now();
        try (Job producer = broker.job(
                "produce --topic quota --variables 2000 --count",
                count,
                "--profile",
                Samples.PROFILE,
                "--client-config",
                home.resolve("slow.properties"))) {
            System.out.println(
                    producer.finish().ok().err() + count + " formulas in " + Duration.between(start, Instant.now()));
        }
        assertThat(broker.indices("quota"))
                .isEqualTo(LongStream.range(0, count).boxed().toList());
        // A quota lets a burst through, so it only has to explain half of the time. Without it this takes a second.
        List<ConsumerRecord<String, byte[]>> written = broker.raw("quota");
        LongSummaryStatistics times =
                written.stream().mapToLong(ConsumerRecord::timestamp).summaryStatistics();
        double secondsAtQuota =
                written.stream().mapToInt(record -> record.value().length).sum() / quota;
        assertThat((times.getMax() - times.getMin()) / 1e3).isGreaterThan(secondsAtQuota / 2);
    }

    @Test
    void aFollowingProducerStopsBeforeRetentionCouldOvertakeTheRun() {
        try (Job producer = broker.job(
                "produce --topic heavy --follow absent --partitions 1 --retention-mib 2 --variables 1000 --profile",
                Samples.PROFILE)) {
            await().until(() -> written("heavy") >= 10);
            new StopSignal().sleep(Duration.ofSeconds(3));
            producer.stop().ok();
        }
        assertThat(broker.raw("heavy").stream()
                        .mapToInt(record -> record.value().length)
                        .sum())
                .isBetween(300_000, 1_200_000);
        assertThat(broker.indices("heavy")).startsWith(0L);
    }

    @Test
    void aRunWhoseOffsetsHaveExpiredGetsItsProducerGoingAgain() {
        List<Object> produce =
                List.of("produce --topic expiring --follow expired --max-lag 100 --profile", Samples.PROFILE);
        try (Job trainer = broker.job(
                "train --name expired --topic expiring --dataset sample --max-instances 400 --home",
                home,
                Samples.TINY_MODEL)) {
            broker.run(produce, "--count 200").ok();
            await().until(() -> broker.read(Topics.RUNS.name(), RunRecord.class).stream()
                    .anyMatch(run -> run.getRun().equals("expired") && run.getInstances() == 200));
            broker.cluster()
                    .call(admin -> admin.deleteConsumerGroups(List.of(Topics.groupOfRun("expired")))
                            .all());
            try (Job producer = broker.job(produce, "--count 400")) {
                producer.finish().ok();
            }
            trainer.finish().ok();
        }
    }
}
