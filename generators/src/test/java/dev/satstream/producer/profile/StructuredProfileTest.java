package dev.satstream.producer.profile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Split;
import dev.satstream.core.io.TextFiles;
import dev.satstream.generators.audit.Audit;
import dev.satstream.generators.label.Labelling;
import dev.satstream.generators.recipes.UniformClauses;
import dev.satstream.generators.solve.Solver;
import dev.satstream.generators.structure.Colors;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On graph colouring, an encoding that no recipe has. */
class StructuredProfileTest {
    private static final GeneratorChoice CONSTRAINTS = new GeneratorChoice("constraints");
    private static final Path RECOMBINED = Path.of("src/test/resources/fixtures/v2/recombine-1-vercov.json");
    private static final int VERTICES = 12;
    private static final Benchmark COLOURING = benchmark(300, rng -> colouring(rng));
    private static Profile rejoined;

    @TempDir
    Path folder;

    // Not in the class's initializer, which the profiler's threads would wait for.
    @BeforeAll
    static void rejoin() {
        rejoined = profile(COLOURING, CONSTRAINTS);
    }

    private static Formula colouring(Rng rng) {
        List<int[]> clauses = new ArrayList<>();
        for (int u = 0; u < VERTICES; u++) {
            clauses.add(new int[] {3 * u + 1, 3 * u + 2, 3 * u + 3});
            for (int w = 0; w < u; w++) {
                for (int colour = rng.nextDouble() < 0.33 ? 1 : 4; colour <= 3; colour++) {
                    clauses.add(new int[] {-(3 * u + colour), -(3 * w + colour)});
                }
            }
        }
        return Formula.of(3 * VERTICES, clauses);
    }

    private static Benchmark benchmark(int count, Function<Rng, Formula> draw) {
        return new Benchmark(Map.of(
                Split.TRAIN,
                IntStream.range(0, count)
                        .mapToObj(seed -> draw.apply(new Rng(seed)))
                        .map(formula -> new Benchmark.Entry(
                                "f",
                                Instance.uncertified(
                                        formula,
                                        Solver.solveIfEasy(formula)
                                                .orElseThrow()
                                                .label())))
                        .toList()));
    }

    private static Profile profile(Benchmark benchmark, GeneratorChoice choice) {
        return new Profiler(choice, Benchmark.SOLVE_LIMIT, notice -> {}, () -> {}).measure(benchmark);
    }

    private static FormulaStream stream(Profile profile) {
        return FormulaStream.of(profile, GeneratorSettings.DEFAULT, 1);
    }

    private static List<Instance> certified(FormulaStream stream) {
        List<Instance> made = LongStream.range(0, 200).mapToObj(stream::get).toList();
        assertThat(made).allSatisfy(instance -> assertThat(instance.flaw()).isEmpty());
        return made;
    }

    @Test
    void shapesAreAPoorLikenessAndHoldNoClause() {
        Profile shapes = profile(COLOURING, GeneratorChoice.SHAPES);
        assertThat(ProfileJson.format(shapes)).contains("\"version\": 1").doesNotContain("structure");
        assertThat(GeneratorChoice.SHAPES.select(rejoined).id()).isEqualTo(shapes.id());
        assertThat(Audit.quickVerdict(stream(shapes), COLOURING).describe())
                .contains("poor likeness", "not instances of your problem");
        assertThatThrownBy(() -> CONSTRAINTS.select(shapes)).hasMessageContaining("profile the benchmark again");
    }

    @Test
    void aFewFormulasEachGiveChildrenOfBothLabels() {
        // A child has as many clauses as the formula that it comes from, so here that number would give the label away.
        List<Benchmark.Entry> two = Stream.of(Label.values())
                .map(label -> COLOURING.training().stream()
                        .filter(entry -> entry.instance().label() == label
                                && entry.instance().formula().clauses()
                                        == VERTICES + 3 * (label == Label.SAT ? 21 : 22))
                        .findFirst()
                        .orElseThrow())
                .toList();
        Profile profile = profile(new Benchmark(Map.of(Split.TRAIN, two)), CONSTRAINTS);

        assertThat(certified(stream(profile)).stream()
                        .map(child -> child.label() + " " + child.formula().clauses()))
                .contains("SAT 75", "SAT 78", "UNSAT 75", "UNSAT 78");
    }

    @Test
    void aBenchmarkOfOneLabelCanGiveBoth() {
        Profile profile = profile(
                new Benchmark(Map.of(
                        Split.TRAIN,
                        COLOURING.training().stream()
                                .filter(entry -> entry.instance().label() == Label.SAT)
                                .toList())),
                CONSTRAINTS);
        assertThat(certified(stream(profile))).allMatch(child -> child.label() == Label.SAT);
        FormulaStream both = stream(profile.withSatShare(0.5));
        assertThat(both.describe()).startsWith("r1/constraints");
        assertThat(certified(both))
                .filteredOn(child -> child.label() == Label.UNSAT)
                .hasSize(100);
    }

    @Test
    void uniformFormulasGetShapesUnlessRewiringIsChosen() {
        Benchmark uniform = benchmark(20, rng -> UniformClauses.threeSat(20, 91, rng));
        assertThat(profile(uniform, GeneratorChoice.AUTO).parts()).hasSize(1);
        Profile rewired = profile(uniform, new GeneratorChoice("rewire"));
        assertThat(certified(stream(rewired)).stream()
                        .map(child -> Colors.hash(child.formula()))
                        .distinct())
                .hasSize(200);
        FormulaStream mix = FormulaStream.mix(
                List.of(new FormulaStream.Source(rewired, 3), new FormulaStream.Source(rejoined, 1)),
                GeneratorSettings.DEFAULT,
                0);
        assertThat(certified(mix))
                .filteredOn(child -> child.formula().variables() == 20)
                .hasSizeBetween(145, 155);
    }

    @Test
    void solverLabelsAreReproducible() {
        Profile stored = Profile.read(RECOMBINED);
        Supplier<FormulaStream> stream = () -> stream(stored).labelledBy(Labelling.Labels.SOLVER);
        assertThat(stream.get().describe()).isEqualTo("r1/recombine/r2/solver-10000");
        assertThat(certified(stream.get()))
                .isEqualTo(LongStream.range(0, 200)
                        .parallel()
                        .mapToObj(stream.get()::get)
                        .toList())
                .isNotEqualTo(certified(stream(stored)));
    }

    @Test
    void generatorsThatWouldBreakConstraintsAreRefused() {
        assertThatThrownBy(() -> profile(COLOURING, new GeneratorChoice("recombine")))
                .hasMessageContaining("profiles of earlier releases");
        assertThatThrownBy(() -> profile(COLOURING, new GeneratorChoice("rewire")))
                .hasMessageContaining("would break their constraints");
    }

    @Test
    void theFileGivesTheSameFormulasAndDamageIsRefused() {
        rejoined.write(folder.resolve("p.json"));
        Profile read = Profile.read(folder.resolve("p.json"));
        assertThat(read.id()).isEqualTo(profile(COLOURING, CONSTRAINTS).id());
        assertThat(certified(stream(read))).isEqualTo(certified(stream(rejoined)));
        String text = TextFiles.read(RECOMBINED);
        Map.of("witness", "is damaged", "core", "is damaged", "sizes", "do not fit")
                .forEach((field, problem) -> assertThatThrownBy(() -> ProfileJson.parse(
                                text.replaceFirst("\"" + field + "\":\"[^\"]+", "\"" + field + "\":\""), "p"))
                        .isInstanceOf(BadInputException.class)
                        .hasMessageContaining(problem));
    }
}
