package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.producer.audit.Audit;
import dev.satstream.producer.audit.Comparison;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.generate.UnsatMethod;
import dev.satstream.producer.profile.Profile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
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
        Path cadical = Outside.tool("cadical");
        Benchmark benchmark =
                Benchmark.load(List.of(data("g4satbench/easy/" + family)), Benchmark.SOLVE_LIMIT, notice -> {});
        Profile profile = Profile.of(benchmark, Benchmark.SOLVE_LIMIT, notice -> {});
        profile.write(folder.resolve("p.json"));
        for (UnsatMethod unsat : UnsatMethod.values()) {
            Path out = folder.resolve(unsat.name());
            Outcome.of(
                            "generate --count 200 --certificates --unsat",
                            unsat,
                            "--profile",
                            folder.resolve("p.json"),
                            "--out",
                            out)
                    .ok();
            assertThat(Outcome.of("verify", out).ok().out()).contains("200 of 200");
            assertThat(Samples.files(out))
                    .hasSize(200)
                    .allMatch(file -> Child.start(List.of(cadical.toString(), "-q", "--strict", file.toString()))
                                    .finish()
                                    .code()
                            == (file.getParent().endsWith("sat") ? 10 : 20));
            List<Comparison> matched = Audit.of(
                            FormulaStream.of(profile, GeneratorSettings.DEFAULT.withUnsat(unsat), 0), benchmark, 200)
                    .comparisons()
                    .stream()
                    .filter(comparison -> Set.of("widths", "sat_slack").contains(comparison.key()))
                    .toList();
            matched.forEach(comparison ->
                    System.out.println(family + " " + unsat + " " + comparison.key() + " " + comparison.distance()));
            assertThat(matched).hasSize(2).allMatch(comparison -> comparison.distance() <= 0.02);
        }
    }
}
