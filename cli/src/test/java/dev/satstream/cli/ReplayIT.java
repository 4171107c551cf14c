package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.model.file.ModelFile;
import dev.satstream.trainer.checkpoint.Progress;
import dev.satstream.trainer.feed.Replay;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;

class ReplayIT extends TrainingTestBase {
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
    void aFullDiskAndADamagedCheckpointLoseNothing() throws IOException {
        assumeTrue(Files.exists(Path.of("/dev/full")));
        Replay replay = new Replay(1, 64, Replay.Bound.OPEN, Replay.Bound.OPEN, 0);
        AtomicLong lastStep = new AtomicLong();
        assertThatThrownBy(() -> train(broker.cluster(), "full", replay, (progress, share) -> {
                    lastStep.set(progress.step());
                    Path temporary = home.resolve("full/checkpoint-%012d.safetensors.tmp".formatted(progress.step()));
                    // A checkpoint that is still being written would clear away the link for the next one.
                    if (progress.step() == 11) {
                        Path model = home.resolve("full/model.safetensors");
                        Waits.await()
                                .until(() -> ModelFile.read(model)
                                                .provenance()
                                                .path("step")
                                                .asInt()
                                        == 10);
                    }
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
        String options = "--replay --epochs 16 --shuffle-window 128 --checkpoint-every 100ms --threads 2";
        Path model = home.resolve("runs/killed/model.safetensors");
        // In the first epoch, just past its end, and in a later one.
        for (int step : new int[] {5, 26, 60}) {
            try (Child trainer = broker.start(
                    "train --dataset sample --name killed --topic kept --home", home, Samples.TINY_MODEL, options)) {
                trainer.killWhen(() -> Files.exists(model)
                        && ModelFile.read(model).provenance().path("step").asInt() >= step);
            }
        }

        JsonNode lastSaved = ModelFile.read(model).provenance();
        assertThat(lastSaved.path("instances").asInt()).isLessThan(6400);
        assertThat(lastSaved.path("engine").asText()).isEqualTo("vector");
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
    void aNamedSizeStandsForAWidth() {
        JsonNode result = broker.run(
                        "train --json --name sized --topic kept --dataset sample --replay --first 16 --rounds 2 --size medium --home",
                        home)
                .ok()
                .json();

        assertThat(Broker.provenance(result).at("/settings/width").asInt()).isEqualTo(32);
        train("oversized", "kept", "--replay --size medium").failed(2, "--size or --width");
    }

    @Test
    void topicsOfTheSameFormulasReplayToTheSameWeights() {
        IntStream.of(37, 210, 400)
                .forEach(
                        count -> broker.produce("in-pieces", "--count " + count).ok());
        Stream.of("1/2", "0/2")
                .forEach(shard -> broker.produce("in-shards", "--count 400 --partitions 3 --shard " + shard)
                        .ok());
        Function<String, List<Long>> offsets =
                topic -> broker.raw(topic).stream().map(ConsumerRecord::offset).toList();
        assertThat(offsets.apply("in-pieces")).isNotEqualTo(offsets.apply("kept"));

        assertThat(Stream.of("kept", "in-pieces", "in-shards")
                        .map(topic -> train("of-" + topic, topic, "--replay --epochs 2 --shuffle-window 128")
                                .json()
                                .path("weights_sha256"))
                        .distinct())
                .hasSize(1);
    }
}
