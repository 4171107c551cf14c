package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.satstream.producer.ProduceSettings;
import dev.satstream.schemas.avro.InstanceRecord;
import dev.satstream.schemas.avro.Satisfiability;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.commons.io.file.PathUtils;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProduceIT {
    private final Broker broker = Broker.shared();

    private Map<String, String> config(String topic) {
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
        return broker
                .cluster()
                .call(admin -> admin.describeConfigs(List.of(resource)).all())
                .get(resource)
                .entries()
                .stream()
                .filter(entry -> entry.value() != null)
                .collect(Collectors.toMap(ConfigEntry::name, ConfigEntry::value));
    }

    @Test
    void shardsFillAStreamOnceAndEveryPartitionIsBalanced() {
        broker.produce("sharded", "--count 100 --shard 1/2").ok();
        broker.produce("sharded", "--count 512 --shard 0/2 --threads 2").ok();
        broker.produce("sharded", "--count 512 --shard 1/2").ok();
        assertThat(broker.produce("sharded", "--count 512 --shard 1/2").ok().out())
                .contains("wrote 0");
        assertThat(broker.indices("sharded"))
                .isEqualTo(LongStream.range(0, 512).boxed().toList());
        Map<Integer, List<InstanceRecord>> partitions = broker.raw("sharded").stream()
                .collect(Collectors.groupingBy(
                        ConsumerRecord::partition,
                        Collectors.mapping(
                                raw -> broker.cluster().codec().decode(raw.topic(), raw.value(), InstanceRecord.class),
                                Collectors.toList())));
        double meanSize = partitions.values().stream()
                .flatMap(List::stream)
                .mapToInt(InstanceRecord::getVariables)
                .average()
                .orElseThrow();
        assertThat(partitions).hasSize(4).allSatisfy((partition, records) -> {
            for (int start = 0; start < records.size(); start += 32) {
                List<InstanceRecord> stretch = records.subList(start, start + 32);
                assertThat(stretch)
                        .filteredOn(record -> record.getLabel() == Satisfiability.SAT)
                        .hasSize(16);
                assertThat(stretch.stream()
                                .mapToInt(InstanceRecord::getVariables)
                                .average()
                                .orElseThrow())
                        .isCloseTo(meanSize, within(3.0));
            }
        });
        assertThat(config("sharded")).containsEntry("retention.bytes", "-1").containsEntry("retention.ms", "-1");
    }

    @Test
    void aTopicIsNotContinuedUnderOtherSettings() {
        broker.produce("fixed", "--count 10").ok();
        broker.produce("fixed", "--count 20 --seed 1").failed(2, "seed was 0, now 1");
        broker.produce("fixed", "--count 20 --shard 1/2").failed(2, "shards was 1, now 2");
        broker.produce("fixed", "--rate 1").failed(2, "length was counted, now endless");
        broker.produce("satstream.metrics", "--count 1").failed(2, "satstream's own");
        assertThat(broker.indices("fixed")).hasSize(10);
    }

    @Test
    void aTopicExportsAsWhatGenerateWritesAndVerifies(@TempDir Path folder) throws IOException {
        broker.produce("exported", "--count 40 --seed 4").ok();
        broker.run("export --topic exported --certificates --cores --g4satbench --out", folder.resolve("topic"))
                .ok();
        Outcome.of(
                        "generate --count 40 --seed 4 --certificates --cores --g4satbench --profile",
                        Samples.PROFILE,
                        "--out",
                        folder.resolve("files"))
                .ok();
        assertThat(PathUtils.directoryAndFileContentEquals(folder.resolve("topic"), folder.resolve("files")))
                .isTrue();
        assertThat(broker.run("verify --topic exported").ok().out()).contains("40 of 40");
        broker.run("verify --topic nowhere").failed(2, "no topic 'nowhere'");
    }

    @Test
    void aDatasetIsPublishedOnceAndItsNameIsKept() {
        broker.run("publish --dataset sample", Samples.BENCHMARK).ok();
        assertThat(broker.raw("satstream.dataset.sample.test")).hasSize(100);
        broker.run("publish --dataset sample", Samples.BENCHMARK.resolve("train"))
                .failed(2, "already holds another benchmark");
    }

    @Test
    void theRateIsAnUpperBound() {
        broker.produce("slow", "--count 60 --rate 30").ok();
        LongSummaryStatistics times =
                broker.raw("slow").stream().mapToLong(ConsumerRecord::timestamp).summaryStatistics();
        assertThat(times.getMax() - times.getMin()).isGreaterThan(900);
    }

    @Test
    void aFollowingProducerKeepsJustAheadOfATrainerThatStartedFirst(@TempDir Path home) {
        try (Child trainer = broker.start(
                "train --name followed --topic paced --dataset sample --max-instances 1000 --home",
                home,
                Samples.TINY_MODEL)) {
            trainer.awaitOutput("waiting for topic");
            try (Job producer =
                    broker.job("produce --topic paced --follow followed --max-lag 200 --profile", Samples.PROFILE)) {
                trainer.finish().ok();
                producer.stop().ok();
            }
        }
        assertThat(broker.indices("paced")).hasSizeBetween(1000, 1200);
        assertThat(broker.produce("paced", "--count 1300").ok().err()).contains("retention still removes");
        assertThat(config("paced")).containsEntry("retention.bytes", Long.toString(ProduceSettings.RETENTION_BYTES));
    }
}
