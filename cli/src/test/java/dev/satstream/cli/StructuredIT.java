package dev.satstream.cli;

import static dev.satstream.cli.Waits.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.Dimacs;
import dev.satstream.core.io.TextFiles;
import dev.satstream.producer.StreamPublisher;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.profile.Profile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands on a structured benchmark. */
class StructuredIT {
    private static final Path BENCHMARK = Samples.ROOT.resolve("vercov");
    private static final Path PROFILE = Samples.ROOT.resolve("vercov.json");

    @TempDir
    Path folder;

    @BeforeAll
    static void profile() {
        Outcome.of("benchmark k-vercov --train 40 --valid 10 --test 4 --out", BENCHMARK)
                .ok();
        Outcome profile = Outcome.of("profile", BENCHMARK, "--out", PROFILE).ok();
        assertThat(profile.err()).contains("generator: encoding, since").doesNotContain("holds clauses");
        assertThat(profile.out()).contains("a[n], b[k][n]", "a connected graph on n vertices");
    }

    private Outcome generate(String options) {
        return Outcome.of("generate --count 20 --certificates --profile", PROFILE, "--out", folder, options);
    }

    @ParameterizedTest
    @CsvSource({
        "--seed 1, generator: encoding",
        "--labels solver, generator: encoding",
        "--generator shapes, generator: shapes",
        "--unsat refutation, generator: shapes",
        "--slack target, generator: shapes",
        "--variables 70, generator: encoding",
        "--variables 30 --generator shapes, generator: shapes"
    })
    void theGeneratorIsChosenAndNamed(String options, String note) {
        assertThat(generate(options).ok().err()).contains(note);
        assertThat(Outcome.of("verify", folder).ok().out()).contains("20 of 20");
    }

    @Test
    void aProfileThatPrefersASolverGetsOneUnlessPlantingIsAskedFor() {
        Path preferring = folder.resolve("preferring.json");
        AtomicFiles.write(
                preferring,
                TextFiles.read(PROFILE).replace("\"sat_sizes\"", "\"prefers_solver\": true, \"sat_sizes\""));
        List<Object> generate = List.of("generate --count 4 --profile", preferring, "--out");
        assertThat(Outcome.of(generate, folder.resolve("a")).ok().err()).contains("labels: from the solver");
        assertThat(Outcome.of(generate, folder.resolve("b"), "--labels planted")
                        .ok()
                        .err())
                .doesNotContain("the solver");
    }

    @Test
    void aRangeOfVariablesMixesSizes() {
        assertThat(generate("--variables 40-90").ok().err()).containsOnlyOnce("generator: encoding");
        assertThat(Stream.of(folder.resolve("sat").toFile().listFiles((parent, name) -> name.endsWith(".cnf")))
                        .map(file -> Dimacs.read(file.toPath(), warning -> {}).variables()))
                .anyMatch(variables -> variables < 50)
                .anyMatch(variables -> variables > 75)
                .allMatch(variables -> variables > 30 && variables < 100);
        generate("--variables 90-40").failed(2, "rising range");
    }

    @Test
    void aProfileThatCannotGrowWarnsThatItsStructureIsLost() {
        Path copies = folder.resolve("copies.json");
        assertThat(Outcome.of("profile --generator subformulas", BENCHMARK, "--out", copies)
                        .ok()
                        .err())
                .contains("holds clauses of the benchmark");
        List<Object> grow =
                List.of("generate --count 2 --variables 70 --profile", copies, "--out", folder.resolve("out"));
        assertThat(Outcome.of(grow).ok().err())
                .contains("warning: generator: shapes", "loses the benchmark's structure");
        Outcome.of(grow, "--generator subformulas").failed(2, "cannot change its formulas' size", "--variables");
    }

    @Test
    void optionsThatConflictAreRefusedByName() {
        generate("--generator recombine --unsat cube").failed(2, "only the shapes generator", "--generator, --unsat");
        generate("--generator best").failed(2, "no generator 'best'", "rewire");
        generate("--labels solver --slack plain").failed(2, "plants nothing");
        generate("--generator rewire").failed(2, "profile the benchmark again", "--generator");
        generate("--labels solver --max-conflicts 0").failed(2, "--max-conflicts");
    }

    @Test
    void theAuditEndsWithAVerdict() {
        List<Object> audit = List.of(
                "audit --count 100 --profile", PROFILE, "--benchmark", BENCHMARK, "--out", folder.resolve("a.html"));
        JsonNode kept = Outcome.of(audit, "--json").json();
        assertThat(kept.path("verdict").asText()).isNotEqualTo("poor");
        assertThat(kept.at("/conflicts/unsat/synthetic").asDouble()
                        / kept.at("/conflicts/unsat/real").asDouble())
                .isBetween(0.5, 2.0);
        assertThat(kept.at("/valid/sat/synthetic").asDouble()).isOne();
        assertThat(kept.at("/overlap/unsat/synthetic").asDouble())
                .isCloseTo(kept.at("/overlap/unsat/real").asDouble(), within(0.1));
        assertThat(kept.path("real_or_synthetic_accuracy").asDouble()).isBetween(0.3, 0.8);
        assertThat(folder.resolve("a.html"))
                .content()
                .contains("A real formula", "A synthetic formula", "Audit of the stream for vercov");
        assertThat(Outcome.of(audit, "--generator shapes").ok().out().lines())
                .last()
                .asString()
                .startsWith("verdict: the stream is a poor likeness");
    }

    @Test
    void aRunWarnsOfAPoorLikenessAndMixesInTheRealFormulas() {
        Outcome run = Broker.shared()
                .run(
                        "run --name likeness --port 0 --json --generator shapes --real-share 0.5 --max-instances 64 --benchmark",
                        BENCHMARK,
                        "--home",
                        folder,
                        Samples.TINY_MODEL);
        assertThat(run.ok().err()).contains("warning: the stream is a poor likeness", "not instances of your problem");
        assertThat(Broker.provenance(run.json()).path("sources").toString()).contains("refutation", ".solved");
    }

    @Test
    void hostGoesOnWithATopicThatAnEarlierReleaseBegan() {
        String fingerprint = Benchmark.load(List.of(BENCHMARK), Benchmark.SOLVE_LIMIT, notice -> {})
                .fingerprint();
        Path earlier = folder.resolve("profiles/" + fingerprint + ".4.auto.10000ms.json");
        Outcome.of("profile --generator subformulas", BENCHMARK, "--out", earlier)
                .ok();
        try (Job producer = Broker.shared().job("produce --topic begun --follow absent --profile", earlier)) {
            await().untilAsserted(() -> assertThat(StreamPublisher.hasBegun(
                            Broker.shared().cluster(),
                            "begun",
                            FormulaStream.of(Profile.read(earlier), GeneratorSettings.DEFAULT, 0)))
                    .isTrue());
            producer.stop();
        }
        try (Child host =
                Broker.shared().start("host --port 0 --topic begun --home", folder, "--benchmark", BENCHMARK)) {
            host.awaitOutput("ready, until");
            assertThat(host.output()).contains("goes on with r1/subformulas", "to get r2/encoding");
        }
    }

    @Test
    void labelWritesEachFormulaToATopicOnceAndNamesWhatItLeavesOut() throws IOException {
        Path stream = folder.resolve("all.cnf");
        Files.writeString(
                stream,
                Samples.files(BENCHMARK.resolve("test")).stream()
                        .map(TextFiles::read)
                        .collect(Collectors.joining()));
        assertThat(Broker.shared().run("label --topic own", stream).ok().out()).contains("wrote 8 formulas");
        Outcome again = Broker.shared()
                .run("label --topic own", BENCHMARK.resolve("test"), BENCHMARK.resolve("valid"))
                .ok();
        assertThat(again.out()).contains("wrote 20 formulas");
        assertThat(again.err()).contains("8 formulas were in the topic already");
        assertThat(Broker.shared().run("verify --topic own").ok().out()).contains("28 of 28");

        Files.writeString(stream, "p cnf 1 1\nx 0\np cnf 1 1\n1 0\n", StandardOpenOption.APPEND);
        Outcome limited = Outcome.of("label --max-conflicts 2 --out", folder.resolve("out"), stream);
        limited.failed(2, "all.cnf#9");
        assertThat(limited.err()).contains("left out, since the solver gave up", "of 9 formulas tried");
        Outcome.of("verify", folder.resolve("out")).ok();
    }
}
