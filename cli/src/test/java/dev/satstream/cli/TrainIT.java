package dev.satstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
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
import dev.satstream.trainer.checkpoint.Progress;
import dev.satstream.trainer.checkpoint.RunFolder;
import dev.satstream.trainer.engine.Torch;
import dev.satstream.trainer.feed.FeedSettings;
import dev.satstream.trainer.feed.Replay;
import dev.satstream.trainer.loop.Budget;
import dev.satstream.trainer.loop.TrainSettings;
import dev.satstream.trainer.loop.Trainer;
import dev.satstream.trainer.network.Architecture;
import dev.satstream.trainer.network.AssignmentLoss;
import dev.satstream.trainer.network.ModelFile;
import dev.satstream.trainer.network.ModelSettings;
import dev.satstream.trainer.optimizer.OptimizerSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TrainIT {
    private final Broker broker = Broker.shared();

    @TempDir
    Path home;

    @BeforeAll
    static void fillTopic() {
        Broker.shared().produce("kept", "--count 400").ok();
    }

    private Outcome train(String name, String topic, String options) {
        return broker.run(
                "train --json --dataset sample --name",
                name,
                "--topic",
                topic,
                "--home",
                home,
                Samples.TINY_MODEL,
                options);
    }

    private String sha(String name, String options) {
        return train(name, "kept", options).json().path("weights_sha256").asText();
    }

    /** Trains on "kept" with a checkpoint after every step, and lets the test step in between. */
    private Trainer.Result train(Cluster cluster, String name, Replay replay, Trainer.Listener listener) {
        TrainSettings settings = new TrainSettings(
                name,
                List.of("sample"),
                new ModelSettings(Architecture.LPGNN_RECURRENT, 8, 2, 2, AssignmentLoss.CLAUSE),
                null,
                FeedSettings.of(List.of(new FeedSettings.Source("kept", 1)), replay),
                0,
                OptimizerSettings.defaults(Architecture.LPGNN_RECURRENT),
                new Budget(null, 400L),
                new TrainSettings.Intervals(Duration.ZERO, null, Duration.ofMinutes(1)));
        try (RunFolder folder = new RunFolder(home.resolve(name))) {
            return Trainer.train(new Trainer.Job(cluster, new Torch("cpu", 1), settings, folder, listener));
        }
    }

    @Test
    void aReplayTrainsOnEachRecordOnceAnEpochInASeededOrder() {
        JsonNode result = train("epochs", "kept", "--replay --epochs 3 --shuffle-window 64")
                .json();
        assertThat(result.path("instances").asInt()).isEqualTo(1200);
        assertThat(Broker.provenance(result).path("ids_digest").asLong()).isEqualTo(3 * broker.digest("kept"));
        assertThat(sha("same", "--replay --epochs 3 --shuffle-window 64"))
                .isEqualTo(result.path("weights_sha256").asText())
                .isNotEqualTo(sha("other", "--replay --epochs 3 --shuffle-window 64 --seed 1"));
        assertThat(home.resolve("runs/epochs/best.safetensors")).exists();
    }

    @Test
    void aReplayCoversTheFirstRecordsOrARange() {
        List<ConsumerRecord<String, byte[]>> records = broker.raw("kept");
        Function<Predicate<ConsumerRecord<String, byte[]>>, Long> digest = which -> records.stream()
                .filter(which)
                .mapToLong(record -> Progress.digestOf(record.key()))
                .sum();
        BiFunction<String, String, JsonNode> replay = (name, options) ->
                Broker.provenance(train(name, "kept", "--replay " + options).json());
        assertThat(replay.apply("first", "--first 70").path("ids_digest").asLong())
                .isEqualTo(digest.apply(record -> Integer.parseInt(record.key().replaceAll(".*-", "")) < 70));
        JsonNode offsets = replay.apply("offsets", "--from 10 --to 30");
        assertThat(offsets.path("ids_digest").asLong())
                .isEqualTo(digest.apply(record -> record.offset() >= 10 && record.offset() < 30));
        assertThat(offsets.at("/cursor/ranges/3").toString()).isEqualTo("{\"partition\":3,\"start\":10,\"end\":30}");
        long time = records.get(50).timestamp();
        assertThat(replay.apply("times", "--from " + Instant.ofEpochMilli(time))
                        .path("ids_digest")
                        .asLong())
                .isEqualTo(digest.apply(record -> record.timestamp() >= time));
        train("many", "kept", "--replay --first 401").failed(2, "holds 400 records");
    }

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
            assertThat(train(name, "dirty", mode).json().path("dead_letters").asInt())
                    .isEqualTo(5);
            assertThat(broker.read(Topics.DEAD_LETTERS.name(), DeadLetterRecord.class).stream()
                            .filter(letter -> letter.getReader().equals("run." + name))
                            .sorted(Comparator.comparing(DeadLetterRecord::getOffset))
                            .map(DeadLetterRecord::getCause))
                    .zipSatisfy(
                            List.of("wire format", "violates clause 1", "no certificate", "too large", "held-out"),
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
            await().atMost(Child.TIMEOUT)
                    .until(() -> Claims.read(broker.cluster()).containsKey("run/twin"));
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
    void aFullDiskAndADamagedCheckpointLoseNothing() throws IOException {
        assumeTrue(Files.exists(Path.of("/dev/full")));
        Replay replay = new Replay(1, 64, Replay.Bound.OPEN, Replay.Bound.OPEN, 0);
        AtomicLong lastStep = new AtomicLong();
        assertThatThrownBy(() -> train(broker.cluster(), "full", replay, (progress, share) -> {
                    lastStep.set(progress.step());
                    Path temporary = home.resolve("full/checkpoint-%012d.safetensors.tmp".formatted(progress.step()));
                    if (progress.step() > 10 && !Files.exists(temporary)) {
                        Assertions.assertDoesNotThrow(() -> Files.createSymbolicLink(temporary, Path.of("/dev/full")));
                    }
                }))
                .hasMessageContaining("No space left");
        assertThat(lastStep).as("training went on").hasValueGreaterThan(20);
        Files.writeString(home.resolve("full/checkpoint-000000000010.safetensors"), "damaged");
        assertThat(train(broker.cluster(), "full", replay, (progress, share) -> {})
                        .model()
                        .model()
                        .sha256())
                .isEqualTo(train(broker.cluster(), "roomy", replay, (progress, share) -> {})
                        .model()
                        .model()
                        .sha256());
    }

    @Test
    void aReplayKilledThreeTimesEndsWithTheWeightsOfAnUnbrokenOne() {
        String options = "--replay --epochs 8 --shuffle-window 128 --checkpoint-every 100ms --threads 2";
        Rng rng = new Rng(1);
        Path model = home.resolve("runs/killed/model.safetensors");
        for (int kill = 0; kill < 3; kill++) {
            long before = model.toFile().lastModified();
            try (Child trainer = broker.start(
                    "train --dataset sample --name killed --topic kept --home", home, Samples.TINY_MODEL, options)) {
                await().atMost(Child.TIMEOUT)
                        .pollInterval(Duration.ofMillis(5))
                        .until(() -> model.toFile().lastModified() != before);
                new StopSignal().sleep(Duration.ofMillis(rng.nextInt(150)));
                assertThat(trainer.isAlive()).as(trainer.output()).isTrue();
            }
        }
        assertThat(ModelFile.read(model).provenance().path("instances").asInt()).isBetween(1, 3199);
        assertThat(sha("killed", options)).isEqualTo(sha("unbroken", options));
    }

    @Test
    void aMixKeepsItsWeightsAndResumesExactly() {
        String mix =
                "--replay --topic satstream.dataset.sample.train:0.25 --model lpgnn --schedule plateau --max-instances ";
        JsonNode unbroken = train("mixed", "kept", mix + 1000).json();
        assertThat(Broker.provenance(unbroken).at("/cursor/mix").findValues("taken"))
                .zipSatisfy(
                        List.of(400, 100),
                        (taken, expected) -> assertThat(taken.asInt()).isCloseTo(expected, within(16)));
        train("remixed", "kept", mix + 160).ok();
        assertThat(sha("remixed", mix + 1000))
                .isEqualTo(unbroken.path("weights_sha256").asText());
    }

    @Test
    void aRunStartsFromASavedModelAndStopsEarlyWithoutGain() {
        JsonNode first =
                train("parent", "kept", "--replay --first 32 --model gin").json();
        String from = "--replay --first 32 --init-model " + first.path("model").asText();
        JsonNode child = Broker.provenance(
                train("child", "kept", from + " --preset paper-easy --patience 2 --learning-rate 1e-20")
                        .json());
        assertThat(child.path("initial_weights_sha256")).isEqualTo(first.path("weights_sha256"));
        assertThat(child.path("settings").toString())
                .contains("\"batch-size\":\"256\"", "\"model\":\"gin\"", "plateau");
        assertThat(child.at("/cursor/epoch").asInt()).isEqualTo(3);
        train("misfit", "kept", from + " --width 16").failed(2, "--init-model is gin of width 8");
    }

    @Test
    void theUntrainedModelIsScoredWithTheSameRoundsAsAnyOther() {
        // The learning rate is too small to change a weight, so only the effort could change a prediction.
        train("still", "kept", "--max-instances 16 --rounds 40 --learning-rate 1e-30")
                .ok();
        Map<Long, List<List<Boolean>>> assignments =
                broker.read(Topics.PREDICTIONS.name(), PredictionRecord.class).stream()
                        .filter(record -> record.getRun().equals("still"))
                        .collect(Collectors.groupingBy(
                                PredictionRecord::getStep,
                                Collectors.mapping(PredictionRecord::getAssignment, Collectors.toList())));
        assertThat(assignments.get(0L)).hasSize(120).isEqualTo(assignments.get(1L));
    }
}
