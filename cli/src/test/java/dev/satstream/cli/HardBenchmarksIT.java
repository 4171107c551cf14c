package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.core.Rng;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.Dimacs;
import dev.satstream.generators.recipes.UniformClauses;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A run on what is no ordinary benchmark. */
class HardBenchmarksIT {
    @TempDir
    Path folder;

    private Outcome run(String name, String options) {
        return Broker.shared()
                .run(
                        "run --port 0 --max-instances 4 --name",
                        name,
                        "--home",
                        folder.resolve("home"),
                        "--benchmark",
                        folder.resolve("in"),
                        options,
                        Samples.TINY_MODEL)
                .ok();
    }

    private void writeRandom(String path, int variables, int clauses) throws IOException {
        Path file = folder.resolve("in/" + path);
        Files.createDirectories(file.getParent());
        Dimacs.write(UniformClauses.threeSat(variables, clauses, new Rng(path.hashCode())), file);
    }

    @Test
    void formulasThatNoSolverDecidesGiveAModelWithNoScore() throws IOException {
        writeRandom("a.cnf", 700, 3000);
        Outcome run = run("undecided", "--solve-time 0.1s");

        assertThat(run.err()).contains("1 unknown", "generator: subformulas", "the model has no score");
        assertThat(folder.resolve("home/runs/undecided/model.safetensors")).exists();
    }

    @Test
    void theScoreOfAnotherBenchmarkIsNotPassedOffAsItsOwn() throws IOException {
        writeRandom("sat/a.cnf", 30, 60);
        JsonNode result =
                run("scored-away", "--json --score-on " + Samples.BENCHMARK).json();

        assertThat(result.at("/test/accuracy").isNull()).isTrue();
        assertThat(result.path("scored_on")).hasSize(1);
    }

    @Test
    void formulasThatAreTooLargeToTrainOnAreCut() throws IOException {
        writeRandom("train/sat/a.cnf", 8000, 18_000);
        Outcome run = run("cut-down", "--max-edges 50000");

        assertThat(run.err()).contains("too many to train on", "generator: subformulas");
        assertThat(run.out()).contains("trained on 4 formulas").doesNotContain("dead letters");
    }

    @Test
    void aDesignIsUnrolledAndScoredOnFormulasOfItsOwn() {
        AtomicFiles.write(
                folder.resolve("in/counter.aag"),
                "aag 10 1 2 0 7 1\n2\n4 13\n6 19\n20\n8 4 3\n10 5 2\n12 9 11\n14 4 2\n16 15 7\n18 16 16\n20 4 6\n");
        Outcome run = run("unrolled", "--frames 8");

        assertThat(run.err()).contains("generator: bmc", "held-out splits from seeds of their own");
        assertThat(run.out()).contains("test, 200");
    }
}
