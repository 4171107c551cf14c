package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.model.file.ModelFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReproduceIT {
    private static Outcome reproduce(String experiments, Path folder) {
        return Broker.shared()
                .run(
                        "reproduce",
                        experiments,
                        "--formulas 64 --benchmarks",
                        folder.resolve("g4"),
                        "--home",
                        folder,
                        "--out",
                        folder.resolve("out"))
                .ok();
    }

    @Test
    void experimentsPrintBesideThePaperAndAreNotTrainedTwice(@TempDir Path folder) throws IOException {
        PathUtils.copyDirectory(Samples.BENCHMARK, Files.createDirectories(folder.resolve("g4/easy/3-sat")));
        String experiments = "ablation slack --seeds 2";
        Outcome first = reproduce(experiments, folder);
        assertThat(first.out())
                .contains(
                        "Scaled down",
                        "mean of 2 seeds",
                        "synthetic accuracy",
                        "lpgnn",
                        "gin",
                        "64.0",
                        "60.5",
                        " to ",
                        "UNSAT clauses");
        assertThat(first.err()).contains("training easy-3-sat", "seed0", "seed1");
        assertThat(folder.resolve("out/slack.svg")).content().contains("<polyline");
        List<String> rows = Files.readAllLines(folder.resolve("out/ablation.csv"));
        assertThat(rows).hasSize(9);

        assertThat(reproduce(experiments, folder).err()).doesNotContain("training easy-3-sat", "resuming");
        assertThat(Files.readAllLines(folder.resolve("out/ablation.csv"))).isEqualTo(rows);
    }

    @Test
    void eachSizeIsTrainedOnThreeAmounts(@TempDir Path folder) throws IOException {
        for (String tier : List.of("easy", "medium")) {
            Outcome.of("benchmark 3-sat --train 10 --valid 1 --test 1 --out", folder.resolve("g4/" + tier + "/3-sat"))
                    .ok();
        }
        reproduce("sizes", folder);

        assertThat(Files.readAllLines(folder.resolve("out/sizes.csv")))
                .hasSize(1 + 2 * 3 * 3)
                .anyMatch(row -> row.matches("\"lpgnn large, \\d+ weights\",4,\"accuracy\",.*"));
        try (Stream<Path> runs = Files.list(folder.resolve("runs"))) {
            assertThat(runs.map(run -> ModelFile.read(run.resolve("model.safetensors"))
                            .model()
                            .settings()
                            .width()))
                    .hasSize(18)
                    .containsOnly(16, 32, 64);
        }
    }

    @Test
    void thePretrainedModelsRecipeMixesGenerators(@TempDir Path folder) throws IOException {
        for (String family : List.of("3-sat", "sr", "ca", "ps", "k-clique", "k-domset", "k-vercov")) {
            Outcome.of("benchmark --train 10 --valid 1 --test 1", family, "--out", folder.resolve("g4/easy/" + family))
                    .ok();
        }
        Outcome outcome = reproduce("pretrained", folder);

        assertThat(outcome.out()).contains("easy-3-sat", "easy-k-vercov", "solved");
        Path run = folder.resolve("runs").toFile().listFiles()[0].toPath();
        assertThat(ModelFile.read(run.resolve("model.safetensors"))
                        .provenance()
                        .path("sources")
                        .toString())
                .contains("refutation", "rewire", "subformulas", "constraints", "encoding", "circuit");
    }
}
