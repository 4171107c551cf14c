package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.cli.console.Terminal;
import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.Dimacs;
import dev.satstream.generators.solve.Solver;
import dev.satstream.model.file.ModelFile;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.network.Model;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileCommandsTest {
    @TempDir
    Path folder;

    private Outcome generate(Path out, String options) {
        return Outcome.of("generate --count 20 --profile", Samples.PROFILE, "--out", out, options);
    }

    private static List<Formula> formulas(Path root) {
        return Samples.files(root).stream()
                .map(file -> Dimacs.read(file, Assertions::fail))
                .toList();
    }

    private Path file(String name, String text) {
        AtomicFiles.write(folder.resolve(name), text);
        return folder.resolve(name);
    }

    @Test
    void generatedFormulasVerifyUntilTheyAreTamperedWith() throws IOException {
        generate(folder, "--certificates").ok();
        assertThat(Outcome.of("verify", folder).ok().out()).contains("20 of 20");
        Path model = folder.resolve("sat/00000.model");
        Files.writeString(model, Files.readString(model).replace("-", ""));
        Files.writeString(folder.resolve("unsat/00001.drat"), "0\n");
        Files.delete(folder.resolve("unsat/00003.drat"));
        Outcome outcome = Outcome.of("verify", folder);
        assertThat(outcome.code()).isOne();
        assertThat(outcome.out()).contains("17 of 20");
        assertThat(outcome.err())
                .contains("00000.cnf: the witness violates", "00001.cnf: step 1", "00003.cnf: no certificate");
    }

    @Test
    void aCoreFileNamesClausesThatAreUnsatisfiableAlone() throws IOException {
        generate(folder, "--cores").ok();
        Formula formula = Dimacs.read(folder.resolve("unsat/00001.cnf"), Assertions::fail);
        List<int[]> core = Files.readAllLines(folder.resolve("unsat/00001.core")).stream()
                .map(line -> formula.clause(Integer.parseInt(line)))
                .toList();
        assertThat(core).hasSizeLessThan(formula.clauses());
        assertThat(Solver.solveIfEasy(Formula.of(formula.variables(), core))
                        .orElseThrow()
                        .label())
                .isEqualTo(Label.UNSAT);
        assertThat(Samples.files(folder)).hasSize(20);
    }

    @Test
    void forG4SatBenchTheSurplusOfOneLabelIsSetAside() {
        Outcome outcome = Outcome.of("generate --count 5 --g4satbench --profile", Samples.PROFILE, "--out", folder);
        assertThat(outcome.ok().err()).contains("1 went to");
        assertThat(folder.resolve("sat").toFile().list()).hasSize(4);
        assertThat(folder.resolve("unsat").toFile().list()).hasSize(4);
        assertThat(folder.resolve("unpaired/sat").toFile().list())
                .containsExactlyInAnyOrder("00004.cnf", "00004_assignment.pkl");
    }

    @Test
    void threadsChangeNothingAndAUsedFolderIsRefused() {
        generate(folder.resolve("one"), "--threads 1").ok();
        generate(folder.resolve("two"), "--threads 2").ok();
        assertThat(formulas(folder.resolve("one"))).hasSize(20).isEqualTo(formulas(folder.resolve("two")));
        generate(folder.resolve("one"), "--seed 5").failed(2, "already holds formulas");
    }

    @Test
    void anOptionComesFromTheLineThenTheEnvironmentThenTheFile() {
        Path config = file(
                "c.conf",
                "\uFEFF# sizes\r\nvariables = 11\r\ngenerate.count: 1\r\nprofile = \"" + Samples.PROFILE + "\"\r\n");
        Map<String, String> environment = Map.of("SATSTREAM_VARIABLES", "12", "SATSTREAM_CONFIG", config.toString());
        Outcome.of("generate --config", config, "--out", folder.resolve("out/a"))
                .ok();
        Outcome.with(environment, "generate --out", folder.resolve("out/b")).ok();
        Outcome.with(environment, "generate --variables 13 --out", folder.resolve("out/c"))
                .ok();
        assertThat(formulas(folder.resolve("out")))
                .extracting(Formula::variables)
                .containsExactly(11, 12, 13);
        Outcome.of("inspect x --config", file("typo.conf", "\nsede = 1")).failed(2, "typo.conf:2", "sede");
    }

    @Test
    void inspectGoesOnPastABrokenFile() {
        file("a.cnf", "p cnf 2 1\n1 x 0\n");
        file("b.cnf", "1 -2 0\n");
        Outcome outcome = Outcome.of("inspect --json", folder);
        outcome.failed(2, "a.cnf:2: not a literal: x");
        assertThat(outcome.lines())
                .singleElement()
                .satisfies(line ->
                        assertThat(line.toString()).contains("\"variables\":2,\"clauses\":1", "no 'p cnf' header"));
    }

    @Test
    void runRefusesBadInputBeforeItMakesAnything() throws IOException {
        List<Object> run = List.of("run --home", folder.resolve("home"), "--benchmark");
        Outcome.of(run, folder.resolve("missing")).failed(2, "missing: no such file or folder");
        Outcome.of(run, folder).failed(2, "no DIMACS files");
        Outcome.of(run, file("broken/sat/a.cnf", "p cnf 1 2\n1 0\n").getParent())
                .failed(2, "a.cnf:2", "header declares 2");
        Outcome.of(run, Samples.BENCHMARK, "--name ../x").failed(2, "cannot name a run");
        Outcome.of(run, Samples.BENCHMARK, "--max-time 5").failed(2, "90s, 5m or 2h");
        Outcome.of(run, Samples.BENCHMARK, "--save-model", folder).failed(2, "is a folder");
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            Outcome.of(run, Samples.BENCHMARK, "--port", taken.getLocalPort())
                    .failed(2, "port " + taken.getLocalPort(), "--port");
        }
        assertThat(folder.resolve("home")).doesNotExist();
    }

    @Test
    void predictWithoutAModelUsesThePretrainedOne() {
        assertThat(Outcome.of(
                                "predict --json",
                                Samples.files(Samples.BENCHMARK.resolve("test/sat"))
                                        .subList(0, 10))
                        .ok()
                        .lines())
                .extracting(line -> line.path("answer").asText())
                .hasSize(10)
                .containsOnly("SAT");
    }

    @Test
    void scoresFollowTheAssignmentAndPointAtTheCore() {
        // Variables 2 and 4 are refuted, variable 3 must be false, and variable 1 does not occur.
        Path formula = file("f.cnf", "p cnf 6 6\n2 4 0\n2 -4 0\n-2 4 0\n-2 -4 0\n-3 0\n3 5 6 0\n");
        JsonNode answer = Outcome.of("predict --json --scores", formula).json();

        JsonNode truth = answer.path("true_probabilities");
        JsonNode core = answer.path("core_probabilities");
        assertThat(truth).hasSize(6);
        assertThat(truth.get(0).asDouble()).isEqualTo(0.5);
        assertThat(truth.get(2).asDouble()).isLessThan(0.5);
        assertThat(answer.path("assignment"))
                .extracting(JsonNode::asInt)
                .isEqualTo(IntStream.rangeClosed(1, 6)
                        .mapToObj(v -> truth.get(v - 1).asDouble() > 0.5 ? v : -v)
                        .toList());
        assertThat(IntStream.rangeClosed(1, 6).filter(v -> core.get(v - 1).asDouble() > 0.5))
                .containsExactly(2, 4);
        assertThat(Outcome.of("predict --json", formula).json().has("true_probabilities"))
                .isFalse();
        Outcome.of("predict --scores", formula).failed(2, "--scores needs --json");
    }

    @Test
    void thePretrainedModelGrowsSurerTheLongerItFails() {
        Path formula = Samples.files(Samples.BENCHMARK.resolve("test/unsat")).get(0);
        assertThat(Stream.of(4096, 64, 16)
                        .map(rounds -> Outcome.of("predict --json --rounds", rounds, formula)
                                .json()
                                .path("sat_probability")
                                .asDouble()))
                .isSorted()
                .doesNotHaveDuplicates()
                .allMatch(probability -> probability < 0.5);
    }

    @Test
    void failingForOneRoundSaysLittle() {
        assertThat(meanProbabilityOfUnsat(1)).isBetween(0.15, 0.6);
        assertThat(meanProbabilityOfUnsat(1024)).isLessThan(0.1);
    }

    private static double meanProbabilityOfUnsat(int rounds) {
        return Outcome.of("predict --json --rounds", rounds, Samples.BENCHMARK.resolve("test/unsat")).lines().stream()
                .mapToDouble(line -> line.path("sat_probability").asDouble())
                .average()
                .orElseThrow();
    }

    @Test
    void predictRefusesAFileThatIsNoModel() {
        Outcome.of("predict x --model", Samples.PROFILE).failed(2, "not a satstream model");
    }

    @Test
    void auditNamesTheCubeAndWritesItsPage() {
        JsonNode audit = Outcome.of(
                        "audit --unsat cube --count 100 --json --profile",
                        Samples.PROFILE,
                        "--benchmark",
                        Samples.BENCHMARK,
                        "--out",
                        folder.resolve("a.html"))
                .json();
        assertThat(audit.path("giveaways").toString()).contains("same_variables");
        assertThat(folder.resolve("a.html")).content().contains("<svg");
    }

    @ParameterizedTest
    @CsvSource({
        "trian, 'train'",
        "profiles, 'profile'",
        "gen, 'generate'",
        "run --max-tme 1s, '--max-time'",
        "train --nmae x, '--name'"
    })
    void aMistypedWordGetsASuggestion(String line, String meant) {
        Outcome.of(line).failed(2, "did you mean '" + meant + "'?");
    }

    @Test
    void theHelpOfRunLeadsWithTheCommonOptionsAndListsEachOnce() {
        String help = Outcome.of("run --help").ok().out();

        assertThat(help)
                .containsSubsequence(
                        "Common options:", "--benchmark", "--max-time", "The stream:", "--unsat", "Others:");
        assertThat(Main.parser(Map.of())
                        .getSubcommands()
                        .get("run")
                        .getCommandSpec()
                        .options())
                .allSatisfy(option -> assertThat(help.lines()
                                .filter(line ->
                                        line.matches("[ *]{2}(-., |    )" + option.longestName() + "([= ].*)?")))
                        .hasSize(1));
    }

    @Test
    void aWordLikeNothingGetsNoSuggestion() {
        assertThat(Outcome.of("zebra").err()).contains("no command 'zebra'").doesNotContain("did you mean");
    }

    @Test
    void profileSaysWhatItFoundAndRefusesATestSplit() {
        assertThat(Outcome.of("profile", Samples.BENCHMARK, "--out", folder.resolve("p"))
                        .ok()
                        .err())
                .contains("test:   50 SAT and 50 UNSAT, from test/sat, test/unsat", "240 from folder names");
        Outcome.of("profile", Samples.BENCHMARK.resolve("test"), "--out", folder.resolve("q"))
                .failed(2, "held-out formulas are never profiled");
    }

    private Path model(float weight) {
        Model model = new Model(Architecture.LPGNN_RECURRENT.defaults().sized(4, 1), 0);
        model.weights()[0] = weight;
        new ModelFile(model, Terminal.object()).write(folder.resolve("m"));
        return folder.resolve("m");
    }

    @Test
    void predictAnswersInTheFilesNumberingWithinItsLimitAndNamesAWrongLabel() {
        Path sparse = file("unsat/f.cnf", "p cnf 400000 2\n7 -7 0\n400000 -400000 0\n");
        Outcome outcome = Outcome.of("predict --json --max-literals 4 --model", model(1), sparse);
        assertThat(outcome.json().path("assignment")).hasSize(400_000);
        assertThat(outcome.err()).contains("f.cnf is labelled UNSAT");
        Outcome.of("predict --max-literals 3 --model", model(1), sparse).failed(2, "4 literals, and the limit is 3");
    }

    @Test
    void aModelWhoseOutputIsNanGivesNoAnswer() {
        Outcome outcome = Outcome.of("predict --model", model(Float.NaN), file("f.cnf", "p cnf 2 1\n1 2 0\n"));
        outcome.failed(1, "NaN");
        assertThat(outcome.out()).isEmpty();
    }
}
