package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.satstream.cli.console.Terminal;
import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.io.Dimacs;
import dev.satstream.model.file.ModelFile;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The whole pipeline as a process of its own. */
class RunIT {

    @TempDir
    Path home;

    @Test
    void aShortRunLearnsAndItsModelPredictsTheSame() {
        JsonNode result;
        try (Child run = Child.satstream(
                "run --name short --port 0 --max-instances 1600 --rounds 32 --evaluate-every 1h --json --benchmark",
                Samples.BENCHMARK,
                "--home",
                home,
                "--save-model",
                home.resolve("m"))) {
            result = run.finish().json();
        }
        assertThat(result.path("instances").asInt()).isEqualTo(1600);
        assertThat(Path.of(result.path("report").asText()))
                .content()
                .contains("\"name\":\"short\"", "\"sat-share\":\"0.500\"");
        assertThat(result.at("/test/accuracy").asDouble()).isGreaterThan(0.7);
        assertThat(result.at("/test/csr").asDouble()).isGreaterThan(0.99);
        assertThat(Broker.provenance(result).path("engine").asText()).isEqualTo("vector");
        assertThat(Broker.provenance(result).path("sources").toString())
                .contains("refutation")
                .doesNotContain("dataset");

        List<JsonNode> answers = Outcome.of(
                        "predict --json --engine pytorch --model",
                        home.resolve("m"),
                        Samples.BENCHMARK.resolve("test/sat"))
                .ok()
                .lines();
        List<JsonNode> solved = answers.stream()
                .filter(answer -> answer.path("answer").asText().equals("SAT"))
                .toList();
        assertThat(solved.size() / 50.0)
                .isGreaterThan(0.4)
                .isCloseTo(result.at("/test/solved").asDouble(), within(0.041));
        for (JsonNode answer : solved) {
            Formula formula = Dimacs.read(Path.of(answer.path("file").asText()), Assertions::fail);
            assertThat(formula.violated(Assignment.ofLiterals(
                            formula.variables(),
                            new ObjectMapper().convertValue(answer.path("assignment"), int[].class))))
                    .isZero();
        }
        assertThat(Outcome.of("metrics --name short --format json --home", home)
                        .json()
                        .findValues("majority_csr"))
                .hasSizeGreaterThanOrEqualTo(4);
    }

    @Test
    void aRunStoppedByCtrlCKeepsItsModelAndResumesByItsName() {
        try (Child run = Child.onTerminal(
                "run --name r --port 0 --seed 3 --json --benchmark",
                Samples.BENCHMARK,
                "--home",
                home,
                Samples.TINY_MODEL,
                "--max-time 1h")) {
            run.awaitOutput("training .* [1-9][\\d,]* formulas, accuracy");
            Outcome.of("run --port 0 --home", home).failed(2, "in use");
            assertThat(Outcome.of("metrics --name r --home", home).ok().out()).startsWith("run,step,");
            run.pressCtrlC();
            long trained = run.finish().json().path("instances").asLong();
            assertThat(ModelFile.read(home.resolve("runs/r/model.safetensors"))
                            .provenance()
                            .path("instances")
                            .asLong())
                    .isPositive()
                    .isEqualTo(trained);

            Outcome resumed = Outcome.of(
                            "run --name r --port 0 --score-on",
                            Samples.BENCHMARK.resolve("valid"),
                            "--home",
                            home,
                            "--max-instances",
                            trained + 100)
                    .ok();
            assertThat(resumed.err()).contains("resuming run 'r'");
            assertThat(resumed.out())
                    .contains(
                            Terminal.count(trained + 100) + " formulas",
                            "majority vote",
                            "model.safetensors",
                            "test, 100 real",
                            "test, 20 real");
        }
    }
}
