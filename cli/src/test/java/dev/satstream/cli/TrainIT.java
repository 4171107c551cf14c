package dev.satstream.cli;

import static dev.satstream.cli.Waits.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.StopSignal;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.kafka.Claims;
import dev.satstream.kafka.ClientSettings;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.RecordCodec;
import dev.satstream.kafka.Topics;
import dev.satstream.schemas.InstanceRecords;
import dev.satstream.schemas.avro.DeadLetterRecord;
import dev.satstream.schemas.avro.Generated;
import dev.satstream.schemas.avro.PredictionRecord;
import dev.satstream.trainer.loop.Trainer;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TrainIT extends TrainingTestBase {
    @Test
    void badRecordsGoToTheDeadLettersAndTrainingGoesOn() {
        broker.produce("dirty", "--count 20 --partitions 1").ok();
        RecordCodec codec = broker.cluster().codec();
        BiFunction<Instance, Long, byte[]> encode = (instance, index) ->
                codec.encode("dirty", InstanceRecords.of(instance, "x", new Generated("p", "g", 0L, index)));
        try (KafkaProducer<byte[], byte[]> producer = new KafkaProducer<>(
                Map.of("bootstrap.servers", broker.bootstrapServers()),
                new ByteArraySerializer(),
                new ByteArraySerializer())) {
            Stream.of(
                            "junk".getBytes(UTF_8),
                            encode.apply(Instance.satisfiedBy(Formula.of(1, 1, 0), Assignment.of(false)), 1L),
                            encode.apply(Instance.uncertified(Formula.of(1, 1, 0), Label.UNSAT), 2L),
                            encode.apply(
                                    Instance.uncertified(
                                            Formula.of(1, Collections.nCopies(50_001, new int[] {1})), Label.SAT),
                                    3L),
                            broker.raw("satstream.dataset.sample.test").get(0).value())
                    .forEach(value -> producer.send(new ProducerRecord<>("dirty", value)));
        }
        broker.produce("dirty", "--count 40").ok();
        for (String mode : List.of("--max-instances 40", "--replay --epochs 2")) {
            String name = "dirty" + mode.length() + mode.charAt(2);
            assertThat(train(name, "dirty", mode + " --max-edges 50000")
                            .json()
                            .path("dead_letters")
                            .asInt())
                    .isEqualTo(5);
            assertThat(broker.read(Topics.DEAD_LETTERS.name(), DeadLetterRecord.class).stream()
                            .filter(letter -> letter.getReader().equals("run." + name))
                            .sorted(Comparator.comparing(DeadLetterRecord::getOffset))
                            .map(DeadLetterRecord::getCause))
                    .zipSatisfy(
                            List.of("wire format", "violates clause 1", "no certificate", "too large", "valid or test"),
                            (cause, part) -> assertThat(cause).contains(part));
        }
        assertThat(broker.run("verify --topic dirty").code()).isOne();
    }

    @Test
    void aLossThatIsNotFiniteSkipsTheStep() {
        Outcome wild = train("wild", "kept", "--replay --learning-rate 1e30");
        JsonNode result = wild.json();
        assertThat(wild.err()).contains("output is not a number");
        assertThat(result.path("skipped_steps").asInt()).isPositive();
        assertThat(result.path("instances").asInt()).isEqualTo(400);
    }

    @Test
    void removedOffsetsAreNeverSkippedInSilence() {
        broker.produce("trimmed", "--count 100 --partitions 1").ok();
        train("behind", "trimmed", "--max-instances 16").ok();
        broker.cluster()
                .call(admin -> admin.deleteRecords(
                                Map.of(new TopicPartition("trimmed", 0), RecordsToDelete.beforeOffset(60)))
                        .all());
        train("behind", "trimmed", "--max-instances 32")
                .failed(1, "retention has removed offsets", "to 59", "--skip-missing");
        assertThat(Broker.provenance(train("behind", "trimmed", "--max-instances 32 --skip-missing")
                                .json())
                        .at("/cursor/ranges")
                        .findValuesAsText("start"))
                .containsExactly("0", "60");
    }

    @Test
    void aRunIsNotMixedUpWithAnother(@TempDir Path otherHome) {
        train("mine", "kept", "--max-instances 16").ok();
        train("mine", "kept", "--max-instances 32 --seed 1").failed(2, "seed was 0, now 1");
        broker.run("train --name mine --topic kept --dataset sample --home", otherHome)
                .failed(2, "already has a run named 'mine'");
        train("cheat", "satstream.dataset.sample.test", "--replay").failed(2, "held-out");
        broker.run("train --name lost --topic kept --dataset typo --wait 1s --home", home)
                .failed(2, "no dataset 'typo'");
    }

    @Test
    void aSecondTrainerIsRefusedInTheSameHomeAndFencesTheFirstFromACopy(@TempDir Path copy) throws IOException {
        try (Child first = broker.start(
                "train --name twin --topic kept --dataset sample --checkpoint-every 1h --home",
                home,
                Samples.TINY_MODEL)) {
            await().until(() -> Claims.read(broker.cluster(), key -> true).containsKey("run/twin"));
            train("twin", "kept", "--max-instances 16").failed(2, "another trainer is running 'twin'");
            PathUtils.copyDirectory(home, copy);
            broker.run(
                            "train --name twin --topic kept --dataset sample --max-instances 16 --home",
                            copy,
                            Samples.TINY_MODEL)
                    .ok();
            first.finish().failed(1, "fenced");
        }
    }

    @Test
    void aStepLongerThanThePollIntervalLosesNothing() {
        AtomicFiles.write(home.resolve("client"), "max.poll.interval.ms=1000\n");
        try (Cluster cluster = Cluster.connect(
                ClientSettings.of(broker.bootstrapServers(), broker.registryUrl(), home.resolve("client")),
                new StopSignal())) {
            Trainer.Result result = train(
                    cluster,
                    "slow",
                    null,
                    (progress, share) -> cluster.stop().sleep(Duration.ofSeconds(progress.step() == 2 ? 4 : 0)));
            assertThat(result.progress().idsDigest()).isEqualTo(broker.digest("kept"));
        }
    }

    @Test
    void theUntrainedModelIsScoredWithTheSameRoundsAsAnyOther() {
        // The learning rate is too small to change a weight, so only the effort could change a prediction.
        train("still", "kept", "--max-instances 8 --rounds 40 --learning-rate 1e-30")
                .ok();
        Map<Long, List<List<Boolean>>> assignments =
                broker.read(Topics.PREDICTIONS.name(), PredictionRecord.class).stream()
                        .filter(record -> record.getRun().equals("still"))
                        .collect(Collectors.groupingBy(
                                PredictionRecord::getStep,
                                Collectors.mapping(PredictionRecord::getAssignment, Collectors.toList())));
        assertThat(assignments.get(0L)).hasSize(120).isEqualTo(assignments.get(1L));
    }

    @Test
    void aLargeSplitIsScoredOnAFixedSampleAndWholeAtTheEnd() {
        Outcome.of("generate --count 300 --variables 8 --profile", Samples.PROFILE, "--out", home.resolve("large/test"))
                .ok();
        broker.run("publish --dataset large", home.resolve("large")).ok();
        assertThat(train("sampled", "kept", "--dataset large --max-instances 16 --evaluate-every 1ms")
                        .ok()
                        .err())
                .contains("a fixed sample of 256 of the 300 test formulas");
        Map<String, Set<String>> ids = broker.read(Topics.PREDICTIONS.name(), PredictionRecord.class).stream()
                .filter(record ->
                        record.getRun().equals("sampled") && record.getDataset().equals("large"))
                .collect(Collectors.groupingBy(
                        record -> record.getStep() + "/" + record.getSample(),
                        Collectors.mapping(PredictionRecord::getId, Collectors.toSet())));
        assertThat(ids.get("0/256")).hasSize(256).isEqualTo(ids.get("1/256"));
        assertThat(ids.get("2/null")).hasSize(300);
    }
}
