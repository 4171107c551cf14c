package dev.satstream.generators.recipes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Split;
import dev.satstream.core.StopSignal;
import dev.satstream.core.io.Dimacs;
import dev.satstream.generators.sampler.BenchmarkBuilder;
import dev.satstream.generators.solve.Judge;
import dev.satstream.producer.benchmark.Benchmark;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BenchmarkTest {
    @TempDir
    Path folder;

    private final List<String> notices = new ArrayList<>();

    private Benchmark load(Path root) {
        return Benchmark.load(List.of(root), Duration.ofMillis(200), notices::add);
    }

    private Benchmark build(Recipe recipe, Map<Split, Integer> pairs) {
        new BenchmarkBuilder(recipe.at(Recipe.Tier.EASY), 1, pairs)
                .write(folder.resolve("b"), new StopSignal(), () -> {});
        return load(folder.resolve("b"));
    }

    @ParameterizedTest
    @EnumSource
    void buildsBalancedSplitsWithTrueLabels(Recipe recipe) {
        Benchmark benchmark = build(recipe, Map.of(Split.TRAIN, 20, Split.VALID, 2, Split.TEST, 3));
        assertThat(Stream.of(Split.values()).map(split -> benchmark.split(split).size()))
                .containsExactly(40, 4, 6);
        assertThat(notices).isEmpty();
        int mostVariables = switch (recipe) {
            case K_CLIQUE, K_DOMSET, K_VERCOV -> 90;
            case FOUR_SAT -> 60;
            default -> 40;
        };
        for (Benchmark.Entry entry : benchmark.training()) {
            Formula formula = entry.instance().formula();
            assertThat(Judge.label(formula)).isEqualTo(entry.instance().label());
            assertThat(formula.variables()).isBetween(10, mostVariables);
            assertThat(Recipe.isConnected(formula)).isTrue();
        }
    }

    @Test
    void threeSatSitsAtThePhaseTransition() {
        assertThat(IntStream.of(10, 40, 250).map(UniformClauses::threeSatClauses))
                .containsExactly(55, 175, 1065);
    }

    @Test
    void srTwinsDifferInOneSign() {
        List<Benchmark.Entry> twins = build(Recipe.SR, Map.of(Split.TEST, 1)).split(Split.TEST);
        int[] sat = twins.get(0).instance().formula().terminated();
        int[] unsat = twins.get(1).instance().formula().terminated();
        assertThat(IntStream.range(0, sat.length)
                        .filter(i -> sat[i] != unsat[i])
                        .map(i -> sat[i] + unsat[i]))
                .containsExactly(0);
    }

    @Test
    void aFlatFolderIsLabelledAndSplitAndAHardFormulaIsNamed() {
        for (int i = 0; i < 40; i++) {
            Dimacs.write(UniformClauses.threeSat(20, i % 2 == 0 ? 30 : 200, new Rng(i)), folder.resolve(i + ".cnf"));
        }
        Dimacs.write(UniformClauses.threeSat(1000, 4400, new Rng(0)), folder.resolve("hard.cnf"));
        Benchmark benchmark = load(folder);
        assertThat(benchmark.split(Split.TEST).stream()
                        .map(entry -> entry.instance().label()))
                .containsExactly(Label.SAT, Label.SAT, Label.UNSAT, Label.UNSAT);
        assertThat(notices)
                .anyMatch(notice -> notice.contains("hard.cnf: has no label"))
                .anyMatch(notice -> notice.endsWith("32 train, 4 valid, 4 test"));
        assertThat(load(folder).fingerprint()).isEqualTo(benchmark.fingerprint());
    }

    @Test
    void aTestSplitIsNeverProfiled() {
        assertThatThrownBy(build(Recipe.THREE_SAT, Map.of(Split.TEST, 2))::training)
                .hasMessageContaining("no train split");
    }

    @Test
    void aStoppedBuildLeavesNothing() {
        BenchmarkBuilder builder = new BenchmarkBuilder(Recipe.SR.at(Recipe.Tier.EASY), 1, Map.of(Split.TRAIN, 1));
        assertThatThrownBy(() -> builder.write(folder.resolve("b"), new StopSignal(), () -> {
                    throw new CancellationException();
                }))
                .isInstanceOf(CancellationException.class);
        assertThat(folder).isEmptyDirectory();
    }
}
