package dev.satstream.producer.profile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Split;
import dev.satstream.generators.audit.Audit;
import dev.satstream.generators.audit.Verdict;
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
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On graph colouring, an encoding that no recipe has. */
class StructuredProfileTest {
    private static final GeneratorChoice RECOMBINE = new GeneratorChoice("recombine");
    private static final int VERTICES = 12;
    private static final Benchmark COLOURING = benchmark(
            300, rng -> colouring(rng, IntStream.rangeClosed(0, 3 * VERTICES).toArray()));
    private static Profile recombined;

    @TempDir
    Path folder;

    // Not in the class's initializer, which the profiler's threads would wait for.
    @BeforeAll
    static void recombine() {
        recombined = profile(COLOURING, RECOMBINE);
    }

    private static Formula colouring(Rng rng, int[] number) {
        List<int[]> clauses = new ArrayList<>();
        for (int u = 0; u < VERTICES; u++) {
            clauses.add(new int[] {number[3 * u + 1], number[3 * u + 2], number[3 * u + 3]});
            for (int w = 0; w < u; w++) {
                for (int colour = rng.nextDouble() < 0.33 ? 1 : 4; colour <= 3; colour++) {
                    clauses.add(new int[] {-number[3 * u + colour], -number[3 * w + colour]});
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
    void childrenAreNewColouringProblems() {
        assertThat(stream(recombined).describe()).isEqualTo("r1/recombine");
        assertThat(certified(stream(recombined))).allSatisfy(child -> {
            Formula formula = child.formula();
            Map<Integer, Long> clausesOfEdge = IntStream.range(0, formula.clauses())
                    .mapToObj(formula::clause)
                    .filter(clause -> clause.length == 2)
                    .collect(Collectors.groupingBy(
                            clause -> (-clause[0] - 1) / 3 * VERTICES + (-clause[1] - 1) / 3, Collectors.counting()));
            assertThat(clausesOfEdge.values()).containsOnly(3L);
            assertThat(formula.clauses() - 3 * clausesOfEdge.size()).isEqualTo(VERTICES);
        });
        Audit audit = Audit.of(stream(recombined), COLOURING, 200);
        assertThat(audit.likeness().novelty().whole()).isGreaterThan(0.9);
        assertThat(audit.verdict().grade()).isNotEqualTo(Verdict.Grade.POOR);
    }

    @Test
    void shapesAreAPoorLikenessAndHoldNoClause() {
        Profile shapes = profile(COLOURING, GeneratorChoice.SHAPES);
        assertThat(ProfileJson.format(shapes)).contains("\"version\": 1").doesNotContain("structure");
        assertThat(GeneratorChoice.SHAPES.select(recombined).id()).isEqualTo(shapes.id());
        assertThat(Audit.quickVerdict(stream(shapes), COLOURING).describe())
                .contains("poor likeness", "not instances of your problem");
        assertThatThrownBy(() -> RECOMBINE.select(shapes)).hasMessageContaining("profile the benchmark again");
    }

    @Test
    void aShuffledNumberingCanBeRewiredButNotRecombined() {
        Benchmark shuffled = benchmark(40, rng -> {
            int[] order = IntStream.rangeClosed(1, 3 * VERTICES).toArray();
            rng.shuffle(order);
            return colouring(
                    rng, IntStream.concat(IntStream.of(0), IntStream.of(order)).toArray());
        });
        Profile profile = profile(shuffled, new GeneratorChoice("rewire"));
        assertThat(certified(stream(profile)))
                .allSatisfy(child -> assertThat(
                                IntStream.range(0, child.formula().clauses()).mapToObj(child.formula()::clause))
                        .allMatch(clause ->
                                IntStream.of(clause).allMatch(literal -> literal < 0 == (clause.length == 2))));
        assertThatThrownBy(() -> profile(shuffled, RECOMBINE)).hasMessageContaining("nothing to recombine");
    }

    @Test
    void aFormulaThatIsAloneInItsSizeHasChildrenToo() {
        Formula lone = Formula.of(4, 1, 2, 0, -1, -2, 0, 3, 4, 0, -3, -4, 0, -1, -3, 0);
        List<Benchmark.Entry> entries = new ArrayList<>(COLOURING.training().subList(0, 9));
        entries.add(new Benchmark.Entry("lone", Instance.uncertified(lone, Label.SAT)));
        Profile profile = profile(new Benchmark(Map.of(Split.TRAIN, entries)), RECOMBINE);

        assertThat(profile.parts().get(0).reason()).contains("9 of 10", "the rest are rewired");
        assertThat(certified(stream(profile)).stream()
                        .map(child -> child.formula().variables()))
                .containsOnly(4, 3 * VERTICES);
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
        Profile profile = profile(new Benchmark(Map.of(Split.TRAIN, two)), RECOMBINE);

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
                RECOMBINE);
        assertThat(certified(stream(profile))).allMatch(child -> child.label() == Label.SAT);
        FormulaStream both = stream(profile.withSatShare(0.5));
        assertThat(both.describe()).isEqualTo("r1/recombine");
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
                List.of(new FormulaStream.Source(rewired, 3), new FormulaStream.Source(recombined, 1)),
                GeneratorSettings.DEFAULT,
                0);
        assertThat(certified(mix))
                .filteredOn(child -> child.formula().variables() == 20)
                .hasSizeBetween(145, 155);
    }

    @Test
    void solverLabelsAreReproducible() {
        Supplier<FormulaStream> stream = () -> stream(recombined).labelledBy(Labelling.Labels.SOLVER);
        assertThat(stream.get().describe()).isEqualTo("r1/recombine/r2/solver-10000");
        assertThat(certified(stream.get()))
                .isEqualTo(LongStream.range(0, 200)
                        .parallel()
                        .mapToObj(stream.get()::get)
                        .toList())
                .isNotEqualTo(certified(stream(recombined)));
    }

    @Test
    void theFileGivesTheSameFormulasAndDamageIsRefused() {
        recombined.write(folder.resolve("p.json"));
        Profile read = Profile.read(folder.resolve("p.json"));
        assertThat(read.id()).isEqualTo(profile(COLOURING, RECOMBINE).id());
        assertThat(certified(stream(read))).isEqualTo(certified(stream(recombined)));
        String text = ProfileJson.format(read);
        Map.of("witness", "is damaged", "core", "is damaged", "sizes", "do not fit")
                .forEach((field, problem) -> assertThatThrownBy(() -> ProfileJson.parse(
                                text.replaceFirst("\"" + field + "\":\"[^\"]+", "\"" + field + "\":\""), "p"))
                        .isInstanceOf(BadInputException.class)
                        .hasMessageContaining(problem));
    }
}
