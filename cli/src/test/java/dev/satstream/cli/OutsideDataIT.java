package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.LinearEncoding;
import dev.satstream.generators.audit.Comparison;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.generate.UnsatMethod;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Profiler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Benchmarks and DIMACS files made by others. */
class OutsideDataIT {
    @TempDir
    Path folder;

    private static Path data(String name) {
        return Outside.property("satstream.data").resolve(name);
    }

    @Test
    void everyCollectedFileHasItsExpectedOutcome() throws IOException {
        List<String> rows = Files.readAllLines(data("dimacs/expected.tsv"));
        assertThat(rows).hasSizeGreaterThan(100);
        assertThat(rows.subList(1, rows.size())).allSatisfy(row -> {
            String[] cells = row.split("\t", -1);
            Outcome outcome = Outcome.of("inspect --json", data("dimacs").resolve(cells[0]));
            if (cells[1].equals("refuse")) {
                outcome.failed(2, cells[0] + ":", cells[5].startsWith("not a literal") ? cells[5] : "");
            } else {
                assertThat(outcome.json().toString())
                        .contains("\"variables\":" + cells[2] + ",\"clauses\":" + cells[3] + ",");
                assertThat(outcome.err().isEmpty() ? "read" : "warn").isEqualTo(cells[1]);
            }
        });
    }

    @Test
    void satlibIsReadAndWorksAsABenchmark() {
        Outcome outcome = Outcome.of("inspect --json", data("satlib")).ok();
        assertThat(outcome.err()).isEmpty();
        assertThat(outcome.lines())
                .hasSize(600)
                .allMatch(line -> line.path("file")
                        .asText()
                        .contains("uf" + line.path("variables") + "-" + line.path("clauses")));
        Outcome profile = Outcome.of(
                        "profile", data("satlib/uf50-218"), data("satlib/uuf50-218"), "--out", folder.resolve("p.json"))
                .ok();
        // One formula is there twice, and its copies stay in one split.
        assertThat(profile.err()).contains("322 train, 39 valid, 39 test");
        assertThat(profile.out()).contains("50.3% SAT");
    }

    @ParameterizedTest
    @ValueSource(strings = {"3-sat", "sr", "ca", "ps", "k-clique", "k-domset", "k-vercov"})
    void cadicalAgreesWithEveryLabelAndTheDistributionsMatch(String family) {

        Benchmark benchmark =
                Benchmark.load(List.of(data("g4satbench/easy/" + family)), Benchmark.SOLVE_LIMIT, notice -> {});
        Profile profile =
                new Profiler(GeneratorChoice.SHAPES, Benchmark.SOLVE_LIMIT, notice -> {}, () -> {}).measure(benchmark);
        profile.write(folder.resolve("p.json"));
        List<Instance> real = benchmark.withWitnesses(Benchmark.SOLVE_LIMIT).training().stream()
                .map(Benchmark.Entry::instance)
                .toList();
        for (UnsatMethod unsat : UnsatMethod.values()) {
            assertThatCadicalAgrees(folder.resolve(unsat.name()), "--unsat " + unsat);
            FormulaStream stream = FormulaStream.of(profile, GeneratorSettings.DEFAULT.withUnsat(unsat), 0);
            List<Instance> synthetic =
                    LongStream.range(0, 200).mapToObj(stream::get).toList();
            assertThat(distance(
                            real,
                            synthetic,
                            instance -> IntStream.range(0, instance.formula().clauses())
                                    .map(instance.formula()::width)))
                    .as("widths")
                    .isLessThanOrEqualTo(0.02);
            assertThat(distance(
                            real,
                            synthetic,
                            instance -> instance.label() == Label.SAT
                                    ? IntStream.of(new LinearEncoding(instance.formula()).slack(instance.planted()))
                                    : IntStream.empty()))
                    .as("planted slack")
                    .isLessThanOrEqualTo(0.02);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "easy/ca",
                "easy/ps",
                "easy/k-clique",
                "easy/k-domset",
                "easy/k-vercov",
                "satlib/flat50-115",
                "satlib/aim",
                "satlib/jnh",
                "satlib/circuit-fault"
            })
    void cadicalAgreesWithEveryChild(String benchmark) {
        Outcome.of("profile", data("structured/" + benchmark), "--out", folder.resolve("p.json"))
                .ok();
        assertThatCadicalAgrees(folder.resolve("children"), "--sat-share 0.5");
    }

    @ParameterizedTest
    @CsvSource({"miters, --seed 1", "miters-abc, --seed 1", "epfl/i2c.aig, --variables 300"})
    void cadicalAgreesWithEveryMiter(String source, String options) {
        assertThat(Outcome.of("profile", data("families/" + source), "--out", folder.resolve("p.json"))
                        .ok()
                        .err())
                .contains("generator: circuit")
                .doesNotContain("warning");
        assertThatCadicalAgrees(folder.resolve("miters"), options);
    }

    private void assertThatCadicalAgrees(Path out, String options) {
        Path cadical = Outside.tool("cadical");
        Outcome.of("generate --count 200 --certificates", options, "--profile", folder.resolve("p.json"), "--out", out)
                .ok();
        assertThat(Outcome.of("verify", out).ok().out()).contains("200 of 200");
        assertThat(Samples.files(out)).hasSize(200);
        assertThat(Samples.files(out).parallelStream()
                        .filter(file ->
                                exitCode(cadical, file) != (file.getParent().endsWith("sat") ? 10 : 20)))
                .isEmpty();
    }

    private static int exitCode(Path cadical, Path file) {
        return Assertions.assertDoesNotThrow(
                () -> new ProcessBuilder(cadical.toString(), "-q", "--strict", file.toString())
                        .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                        .start()
                        .waitFor());
    }

    private static double distance(
            List<Instance> real, List<Instance> synthetic, Function<Instance, IntStream> values) {
        return new Comparison("", "", "", 1, shares(real, values), shares(synthetic, values)).distance();
    }

    private static SortedMap<Integer, Double> shares(List<Instance> instances, Function<Instance, IntStream> values) {
        int[] all = instances.stream().flatMapToInt(values).toArray();
        SortedMap<Integer, Double> shares = new TreeMap<>();
        IntStream.of(all).forEach(value -> shares.merge(value, 1.0 / all.length, Double::sum));
        return shares;
    }

    /** The cases that other tools' users have reported, each with what its output must say. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "profile|augmented/b|augmented_unsat: passed over|of 2 formulas",
                "profile|split-names/b|test:   4 SAT and 4 UNSAT, from test_40|of 8 formulas",
                "profile|leak/b|test/sat/0.cnf is held out|test/unsat/0.cnf is held out",
                "profile|uf-name/b|taken as UNSAT|50.0% SAT",
                "profile|dangling-link/b|error|b/test: a broken link",
                "profile|tar-gz/b.tar.gz|test:   1 SAT|of 2 formulas",
                "inspect|zstd-skipped/b|1.cnf.zst: 16 variables|0.cnf",
                "verify|z3-model|1 of 1|verified",
                "verify|binary-drat|1 of 1|verified"
            })
    void aReportedInputIsTaken(String command, String input, String first, String second) {
        Outcome outcome = Outcome.of(
                command,
                data("inputs").resolve(input),
                command.equals("profile") ? List.of("--out", folder.resolve("p.json")) : List.of());
        assertThat(outcome.err() + outcome.out()).contains(first, second);
        assertThat(outcome.code()).isEqualTo(first.equals("error") ? 2 : 0);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "core-siblings/b|profile|0|g4-unsat_core: passed over",
                "cut-tar/cut.tar|inspect|2|ends inside a header",
                "deep-archive/deep.tgz|inspect|2|nested deeper than the limit",
                "hash-label-table/b|profile|0|6 from the label table",
                "lzma-header/f.cnf.lzma|inspect|0|9 variables, 30 clauses",
                "minus-one-label/b|profile|0|test:   3 SAT and 1 UNSAT",
                "proof-no-final-zero|verify|0|1 of 1",
                "rat-proof|verify|0|1 of 1",
                "selector/b|profile --generator shapes|0|wrote profile",
                "solver-deadline/b|profile --solve-time 10ms|0|too large or too hard",
                "split-label-table/b|profile|0|9 from the label table",
                "wide-clauses/b|profile --generator rewire|0|wrote profile"
            })
    void anInputThatFailedInAReleaseGivesItsRightResult(String input, String command, int code, String output) {
        Outcome outcome = Outcome.of(
                command,
                data("reported").resolve(input),
                command.startsWith("profile") ? List.of("--out", folder.resolve("p.json")) : List.of());

        assertThat(outcome.err() + outcome.out()).contains(output);
        assertThat(outcome.code()).isEqualTo(code);
    }

    /** Their solver deadlines pass in the middle of a search, which those of easy benchmarks never do. */
    @ParameterizedTest
    @ValueSource(strings = {"g4satbench/medium/3-sat", "structured/medium/ps"})
    void aShortDefaultRunEndsWithScoresOnAHardBenchmark(String benchmark) {
        try (Child run = Child.optimized(
                "run --max-time 3s --solve-time 100ms --core-time 2s --port 0 --json --home",
                folder,
                "--benchmark",
                data(benchmark))) {
            JsonNode result = run.finish().json();

            assertThat(result.at("/test/csr").asDouble()).isGreaterThan(0.8);
            assertThat(Path.of(result.path("model").asText())).exists();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"--binary", "--no-binary"})
    void cadicalsOwnProofsPassAndAreNoProofsOfOtherFormulas(String form) throws IOException {
        Path cadical = Outside.tool("cadical");
        Path unsat = Files.createDirectory(folder.resolve("unsat"));
        for (String family : List.of(
                "structured/medium/k-clique", "structured/medium/ca", "families/miters", "families/colouring")) {
            Path file = unsat.resolve(Path.of(family).getFileName() + ".cnf");
            Files.copy(Samples.files(data(family).resolve("test/unsat")).get(0), file);
            try (Child solver = Child.start(List.of(cadical.toString(), "-q", form, file.toString(), file + ".drat"))) {
                assertThat(solver.finish().code()).isEqualTo(20);
            }
        }
        assertThat(Outcome.of("verify", folder).ok().out()).contains("4 of 4");

        Files.copy(
                Samples.files(data("families/colouring/test/sat")).get(0),
                unsat.resolve("colouring.cnf"),
                StandardCopyOption.REPLACE_EXISTING);
        Outcome.of("verify", folder).failed(1, "colouring.cnf: ");
    }
}
