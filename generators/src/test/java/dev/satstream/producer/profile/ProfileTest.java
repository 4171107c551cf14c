package dev.satstream.producer.profile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Split;
import dev.satstream.generators.recipes.UniformClauses;
import dev.satstream.generators.solve.WalkSat;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.profile.Shape.Kind;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProfileTest {
    @TempDir
    Path folder;

    private static Profile uniform(List<Double> skew) {
        Profile.Side side =
                new Profile.Side(List.of(new Shape(200, List.of(new Kind(3, 0, 500), new Kind(3, 1, 350)))), skew);
        return new Profile(0.5, side, side);
    }

    private static Profile profileOf(Formula formula, Label label, Consumer<String> notices) {
        return Profile.of(
                new Benchmark(Map.of(
                        Split.TRAIN, List.of(new Benchmark.Entry("f.cnf", Instance.uncertified(formula, label))))),
                Benchmark.SOLVE_LIMIT,
                notices);
    }

    @Test
    void survivesItsFile() {
        Profile profile = uniform(List.of(0.25, 1.75));
        profile.write(folder.resolve("p.json"));
        assertThat(Profile.read(folder.resolve("p.json"))).isEqualTo(profile);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "\"version\": 1|\"version\": 4|has version 4",
                "[3,0,500]|[3,7,500]|slack",
                "0.5|1.5|from 0 to 1",
                "\"format\"|format|not valid JSON",
                "\"variables\":200|\"variables\":2|wider"
            })
    void refusesABadFileByName(String from, String to, String message) {
        assertThatThrownBy(() -> ProfileJson.parse(
                        ProfileJson.format(uniform(List.of(1.0))).replace(from, to), "p.json"))
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith("p.json")
                .hasMessageContaining(message);
    }

    @Test
    void oneLabelIsKeptUnlessBothAreAskedFor() {
        List<String> notices = new ArrayList<>();
        Profile profile = profileOf(Formula.of(3, 1, 0, -1, 2, 2, 0, 3, -3, 0, 2, 3, 0), Label.SAT, notices::add);
        assertThat(notices).singleElement().asString().contains("only SAT");
        assertThat(FormulaStream.of(profile, GeneratorSettings.DEFAULT, 0)
                        .get(1)
                        .label())
                .isEqualTo(Label.SAT);
        assertThat(FormulaStream.of(profile.withSatShare(0.5), GeneratorSettings.DEFAULT, 0)
                        .get(1)
                        .label())
                .isEqualTo(Label.UNSAT);
    }

    @Test
    void aWrongLabelIsNamed() {
        assertThatThrownBy(() -> profileOf(Formula.of(1, 1, 0, -1, 0), Label.SAT, notice -> {}))
                .hasMessageContaining("f.cnf: filed as SAT");
        assertThatThrownBy(() -> profileOf(Formula.of(1, 1, 0), Label.UNSAT, notice -> {}))
                .hasMessageContaining("f.cnf: filed as UNSAT");
    }

    @Test
    void gapsInTheNumberingChangeNothing() {
        Formula dense = UniformClauses.threeSat(20, 80, new Rng(0));
        Formula sparse = Formula.of(
                1000,
                IntStream.of(dense.terminated()).map(literal -> 10 * literal).toArray());
        assertThat(profileOf(sparse, Label.SAT, notice -> {})).isEqualTo(profileOf(dense, Label.SAT, notice -> {}));
    }

    /** With a budget in flips alone, each of two million flips would visit all the clauses. */
    @Test
    @Timeout(120)
    void aVariableThatIsInEveryClauseDoesNotMakeProfilingQuadratic() {
        int variables = 100_000;
        Formula formula = Formula.of(
                variables,
                Stream.concat(
                                IntStream.rangeClosed(2, variables)
                                        .boxed()
                                        .flatMap(v -> Stream.of(new int[] {1, v}, new int[] {-1, v})),
                                Stream.of(new int[] {-2}))
                        .toList());

        assertThat(formula.violated(WalkSat.best(formula))).isPositive();
    }

    @Test
    void aCachedProfileServesOnlyTheSettingsThatMadeIt(@TempDir Path home) {
        Benchmark benchmark = new Benchmark(Map.of(
                Split.TRAIN,
                List.of(new Benchmark.Entry("a", Instance.uncertified(Formula.of(2, 1, 2, 0), Label.SAT)))));
        AtomicLong measured = new AtomicLong();
        LongStream.of(1, 1, 60)
                .forEach(seconds -> ProfileCache.get(
                        home,
                        benchmark,
                        new Profiler(
                                GeneratorChoice.SHAPES,
                                Duration.ofSeconds(seconds),
                                notice -> {},
                                measured::incrementAndGet)));

        assertThat(measured).hasValue(2);
    }
}
