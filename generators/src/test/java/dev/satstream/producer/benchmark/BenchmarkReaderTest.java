package dev.satstream.producer.benchmark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.core.Split;
import dev.satstream.core.StopSignal;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.Dimacs;
import dev.satstream.generators.recipes.Recipe;
import dev.satstream.generators.recipes.UniformClauses;
import dev.satstream.generators.sampler.BenchmarkBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BenchmarkReaderTest {
    @TempDir
    Path folder;

    private final List<String> notices = new ArrayList<>();
    private final BenchmarkReader reader = new BenchmarkReader(Benchmark.SOLVE_LIMIT, notices::add);
    private final Rng rng = new Rng(0);

    private void write(String name, Formula formula) {
        AtomicFiles.write(folder.resolve(name), "");
        Dimacs.write(formula, folder.resolve(name));
    }

    /** One satisfiable formula in each folder, or under each name that ends in .cnf. */
    private void fill(String names) {
        Stream.of(names.split(" "))
                .forEach(name ->
                        write(name.endsWith(".cnf") ? name : name + "/1.cnf", UniformClauses.threeSat(20, 30, rng)));
    }

    private Benchmark read(String root) {
        return reader.read(List.of(folder.resolve(root))).benchmark();
    }

    private static String sizes(Benchmark benchmark) {
        return Stream.of(Split.values())
                .map(split -> "" + benchmark.split(split).size())
                .collect(Collectors.joining("/"));
    }

    @ParameterizedTest
    @CsvSource({
        "train dev eval, '', 1/1/1",
        "Training evaluation test_40 test_80, '', 1/1/2",
        "sr10-train validSet held_out, '', 1/1/1",
        "test_data/train test_data/val test_data/test, '', 1/1/1",
        "train_1.cnf val_1.cnf test_1.cnf, '', 1/1/1",
        "test1.cnf, '', 1/0/0",
        "latest contest protest, '', 1/1/1",
        "test/sat test/unsat, test, 0/0/2",
        "test/sat, test/sat, 0/0/1",
        "test/sat, test/sat/1.cnf, 0/0/1",
        "dev, dev, 0/1/0",
        "test/sr5/grp1 train/sr5, test/sr5/grp1, 0/0/1",
        "sr_test sr_train, sr_test, 0/0/1",
        "my-test-formulas, my-test-formulas, 1/0/0",
        "dev/project/b, dev/project/b, 1/0/0",
        "test/train test/dev test/eval, test, 1/1/1"
    })
    void findsTheSplits(String names, String root, String expected) {
        fill(names);
        assertThat(sizes(read(root))).isEqualTo(expected);
    }

    @Test
    void aLinkToATestFolderIsHeldOutToo() throws IOException {
        fill("test");
        Files.createSymbolicLink(folder.resolve("b"), folder.resolve("test"));
        assertThatThrownBy(read("b")::training).hasMessageContaining("no train split");
    }

    @Test
    void aTableMayGiveTheSplits() {
        fill("a.cnf b.cnf c.cnf d.cnf");
        AtomicFiles.write(
                folder.resolve("labels.csv"),
                "file,label,split\na.cnf,1,test\nb.cnf,1,test\nc.cnf,1,dev\nd.cnf,1,train\n");
        assertThat(sizes(read(""))).isEqualTo("1/1/2");
    }

    @Test
    void variantsAndStrayFoldersArePassedOverByName() {
        fill("train/sat train/augmented_sat train/unsat train/unsat_core larger valid test");
        assertThat(read("").training())
                .extracting(Benchmark.Entry::file)
                .containsExactly("train/sat/1.cnf", "train/unsat/1.cnf");
        assertThat(notices)
                .zipSatisfy(
                        List.of("larger", "augmented_sat", "unsat_core"),
                        (notice, name) -> assertThat(notice).contains(name + ": passed over"));
        assertThat(reader.read(List.of(folder, folder.resolve("train/augmented_sat")))
                        .benchmark()
                        .training())
                .hasSize(3);
    }

    @Test
    void theSummaryGivesCountsFoldersAndLabelSources() {
        fill("train/sat train/unsat_1.cnf dev test_40/sat");
        assertThat(reader.read(List.of(folder)).summary())
                .containsExactly(
                        "train:  1 SAT and 1 UNSAT, from train, train/sat",
                        "valid:  1 SAT and 0 UNSAT, from dev",
                        "test:   1 SAT and 0 UNSAT, from test_40/sat",
                        "labels: 1 by the solver, 1 from file names, 2 from folder names");
    }

    @Test
    void aReorderedCopyInAHeldOutSplitIsNamed() {
        fill("train valid test");
        write("train/a.cnf", Formula.of(3, 1, -2, 0, 2, 3, 0));
        write("test/b.cnf", Formula.of(9, 3, 2, 2, 0, -2, 1, 0));
        write("test/other.cnf", Formula.of(3, 1, 2, 0, -2, 3, 0));
        Benchmark target = read("");
        assertThat(notices).singleElement().asString().contains("test/b.cnf is held out", "train/a.cnf");
        reader.readForScoring(folder.resolve("test"), target);
        assertThat(notices).hasSize(2).last().asString().contains("b.cnf is held out", "the target's train split");
    }

    @ParameterizedTest
    @ValueSource(strings = {"test", "valid", "flat"})
    void aBenchmarkThatIsOnlyScoredOnIsScoredWhole(String name) {
        fill("%1$s/a %1$s/b %1$s/c".formatted(name));
        assertThat(sizes(reader.readForScoring(folder.resolve(name), new Benchmark(Map.of()))
                        .benchmark()))
                .isEqualTo("0/0/3");
    }

    @Test
    void seededSplitsKeepTwinsTogether() {
        new BenchmarkBuilder(Recipe.SR.at(Recipe.Tier.EASY), 1, Map.of(Split.TRAIN, 40))
                .write(folder.resolve("b"), new StopSignal(), () -> {});
        Benchmark benchmark = read("b");
        assertThat(sizes(benchmark)).isEqualTo("64/8/8");
        for (Split split : Split.values()) {
            assertThat(benchmark.split(split).stream()
                            .collect(Collectors.groupingBy(
                                    entry -> Path.of(entry.file()).getFileName()))
                            .values())
                    .allMatch(twins -> twins.size() == 2);
        }
    }

    @Test
    void theLabelCheckNamesBothKindsOfWrongLabel() {
        fill("train/sat valid/sat test/unsat");
        write("test/sat/2.cnf", Formula.of(1, 1, 0, -1, 0));
        assertThat(LabelCheck.run(read(""), notices::add)).contains("agrees with 2 labels and disproves 2");
        assertThat(notices)
                .containsExactly(
                        "wrong label: test/sat/2.cnf is labelled SAT, but the solver finds it UNSAT",
                        "wrong label: test/unsat/1.cnf is labelled UNSAT, but the solver finds it SAT");
    }

    @ParameterizedTest
    @CsvSource({
        "gates/g0-unsat.cnf, gates_core/g0-unsat_core",
        "a.cnf, a.core",
        "a.cnf, a_core.cnf",
        "a.cnf, a.cnf.mus",
        "formulas/a.cnf, unsat_cores/a.cnf"
    })
    void aCoreBesideItsFormulaIsPassedOverAndNamed(String formula, String core) {
        write(formula, Formula.of(2, 1, 2, 0, -1, 0, 1, -2, 0, -1, 2, 0));
        write(core, Formula.of(2, 2, 1, 0, -1, 0, 1, -2, 0));

        assertThat(read("").training()).extracting(Benchmark.Entry::file).containsExactly(formula);
        assertThat(notices.get(0)).contains(core + ": passed over, since it is an unsatisfiable core of", formula);
    }

    @Test
    void aFormulaThatIsOnlyNamedLikeACoreIsKept() {
        fill("train/cpu.cnf train/cpu_core.cnf train/dual_core.cnf valid test");

        assertThat(read("").training()).hasSize(3);
        assertThat(notices).singleElement().asString().contains("cpu_core.cnf: taken as a formula of its own");
    }

    @Test
    void aTablesNameMayGiveItsSplit() {
        fill("a.cnf b.cnf c.cnf d.cnf");
        AtomicFiles.write(folder.resolve("train_labels.csv"), "a.cnf,1\nb.cnf,1\n");
        AtomicFiles.write(folder.resolve("val_labels.csv"), "c.cnf,1\n");
        AtomicFiles.write(folder.resolve("test_labels.csv"), "d.cnf,1\n");

        assertThat(read("").split(Split.TEST)).extracting(Benchmark.Entry::file).containsExactly("d.cnf");
        assertThat(notices).isEmpty();
    }

    @Test
    void aSplitThatIsAllTooHardIsNotSaidToBeMissing() {
        BenchmarkReader hasty = new BenchmarkReader(Duration.ofMillis(1), notices::add);
        fill("b/train/1.cnf b/train/2.cnf b/valid c/test");
        write("b/test/1.cnf", UniformClauses.threeSat(700, 3000, rng));
        write("c/train/1.cnf", UniformClauses.threeSat(700, 3000, rng));

        hasty.read(List.of(folder.resolve("b")));
        assertThat(String.join("\n", notices))
                .contains("decided no formula of the test split in time", "that leaves no test split")
                .doesNotContain("has no test");
        Benchmark unlabelled = hasty.read(List.of(folder.resolve("c"))).benchmark();
        assertThat(unlabelled.unlabelled()).hasSize(1);
        assertThatThrownBy(unlabelled::training).hasMessageContaining("decided no formula of the train split");
    }
}
