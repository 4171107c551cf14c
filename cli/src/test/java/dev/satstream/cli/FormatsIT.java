package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.evaluator.Evaluator;
import dev.satstream.local.LocalCluster;
import dev.satstream.model.file.ModelFile;
import dev.satstream.schemas.registry.WireFormat;
import dev.satstream.trainer.checkpoint.TrainingState;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What any release stored must open for good. The fixtures are never edited. */
class FormatsIT {
    private static final Path V1 = Path.of("src/test/resources/fixtures/v1");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"refutation", "cube", "resolution"})
    void aProfileStillGeneratesTheSameFormulas(String unsat) {
        Outcome.of(
                        "generate --count 2 --seed 1 --refutation-depth 4 --unsat",
                        unsat,
                        "--profile",
                        V1.resolve("profile.json"),
                        "--out",
                        folder)
                .ok();
        assertThat(folder.resolve("sat/00000.cnf")).hasSameBinaryContentAs(V1.resolve("sat.cnf"));
        assertThat(folder.resolve("unsat/00001.cnf")).hasSameBinaryContentAs(V1.resolve(unsat + ".cnf"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "v1/lpgnn",
                "v1/lpgnn-recurrent",
                "v1/gin",
                "v1/nlocalsat",
                "v1/querysat",
                "v2/lpgnn-recurrent",
                "v3/lpgnn-recurrent",
                "v4/lpgnn-recurrent",
                "v4/lpgnn",
                "v4/gin",
                "v5/lpgnn-recurrent",
                "v5/lpgnn"
            })
    void aModelStillGivesTheSameAnswerOnEitherEngine(String model) throws IOException {
        for (String engine : List.of("vector", "pytorch")) {
            JsonNode answer = Outcome.of(
                            model.startsWith("v1") ? "predict" : "predict --rounds 8",
                            "--json --engine",
                            engine,
                            "--model",
                            V1.resolveSibling(model + ".safetensors"),
                            V1.resolve("cube.cnf"))
                    .json();
            JsonNode stored = new ObjectMapper()
                    .readTree(V1.resolveSibling(model + ".json").toFile());
            assertThat(answer.path("sat_probability").asDouble())
                    .isCloseTo(stored.path("sat_probability").asDouble(), within(1e-4));
            assertThat(answer.path("assignment")).isEqualTo(stored.path("assignment"));
        }
    }

    @Test
    void aCheckpointOfTheSecondVersionHoldsItsModelAndCounters() throws IOException {
        Path v2 = V1.resolveSibling("v2");
        TrainingState state =
                TrainingState.restore(Files.readAllBytes(v2.resolve("checkpoint.safetensors")), "checkpoint");

        assertThat(state.progress().instances()).isEqualTo(120_000);
        assertThat(state.model().settings().revision()).isEqualTo(2);
        assertThat(state.model().weights())
                .isEqualTo(ModelFile.read(v2.resolve("lpgnn-recurrent.safetensors"))
                        .model()
                        .weights());
    }

    /** A whole home: the broker's topics, the registry's schemas, the evaluator's state and a checkpoint. */
    @Test
    void aHomeStillOpensAndItsRunResumes() throws IOException {
        unpack(V1.resolve("home.zip"));
        try (LocalCluster local = new LocalCluster(folder, 0, 0);
                Broker broker = Broker.connect(local.bootstrapServers(), local.registryUrl());
                Evaluator evaluator = broker.evaluator(folder, 0)) {
            assertThat(broker.run("metrics --name old --format json").json().findValuesAsText("instances"))
                    .contains("32");
            broker.run("produce --topic old --count 64 --refutation-depth 4 --profile", V1.resolve("profile.json"))
                    .ok();
            assertThat(broker.run("verify --topic old").ok().out()).contains("64 of 64");
            Outcome resumed = broker.run(
                    "train --json --name old --topic old --dataset old --max-instances 64 --home",
                    folder,
                    Samples.TINY_MODEL);
            assertThat(resumed.err()).contains("after 32 formulas");
            assertThat(Broker.provenance(resumed.json()).path("ids_digest").asLong())
                    .isEqualTo(broker.digest("old"));
            assertThat(Broker.awaitPoint(evaluator, "old", "old", 64).getStep()).isEqualTo(4);
            Outcome shared = broker.run(
                    "train --json --name old-shared --shared --topic old --dataset old --max-instances 64 --home",
                    folder,
                    Samples.TINY_MODEL);
            assertThat(shared.err()).doesNotContain("at step 0");
            assertThat(Broker.provenance(shared.json()).path("ids_digest").asLong())
                    .isEqualTo(broker.digest("old"));
        }
    }

    @ParameterizedTest
    @CsvSource({"v1, 14", "v2, 4"})
    void todaysSchemasReadWhatEarlierOnesWrote(String version, int count) throws IOException {
        File[] stored = V1.resolveSibling(version).resolve("avro").toFile().listFiles();
        assertThat(stored).hasSize(count);
        for (File file : stored) {
            Schema today = new Schema.Parser().parse(WireFormat.class.getResourceAsStream("/avro/" + file.getName()));
            assertThat(SchemaCompatibility.checkReaderWriterCompatibility(today, new Schema.Parser().parse(file))
                            .getResult()
                            .getIncompatibilities())
                    .isEmpty();
        }
    }

    /** Its benchmark was a flat folder of SR pairs with gaps in their numbering, which is now split and measured differently. */
    @Test
    void aRunResumesByItsNameWithTheDatasetAndProfileThatItBeganWith() throws IOException {
        unpack(V1.resolve("run-home.zip"));
        Outcome resumed =
                Outcome.of("run --engine vector --name old --port 0 --json --max-instances 64 --home", folder);
        assertThat(resumed.json().path("instances").asInt()).isEqualTo(64);
        assertThat(resumed.err()).contains("after 32 formulas");
        assertThat(Broker.provenance(resumed.json()).path("sources")).hasSize(1);
    }

    /** The digest sums the ids, so in the middle of an epoch it tells which records came first. */
    @Test
    void aReplayThatBeganOnOffsetsGoesOnInItsOrder() throws IOException {
        Path v2 = V1.resolveSibling("v2");
        unpack(v2.resolve("replay-home.zip"));
        try (LocalCluster unused = new LocalCluster(folder, 0, 0)) {
            Outcome resumed = Outcome.of(
                    "train --json --name old --topic old --dataset old --replay --shuffle-window 32 --max-instances 64 --home",
                    folder,
                    Samples.TINY_MODEL);

            assertThat(resumed.err()).contains("after 16 formulas");
            assertThat(Broker.provenance(resumed.json()).path("ids_digest").asText())
                    .isEqualTo(Files.readString(v2.resolve("replay-digest.txt")).strip());
        }
    }

    private void unpack(Path home) throws IOException {
        try (ZipInputStream zip = new ZipInputStream(Files.newInputStream(home))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                AtomicFiles.write(folder.resolve(entry.getName()), zip.readAllBytes());
            }
        }
    }
}
