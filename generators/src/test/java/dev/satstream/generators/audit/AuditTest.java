package dev.satstream.generators.audit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Split;
import dev.satstream.core.StopSignal;
import dev.satstream.generators.recipes.Recipe;
import dev.satstream.generators.sampler.BenchmarkBuilder;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.generate.UnsatMethod;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Shape;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AuditTest {
    @Test
    void exposesTheCubeAndNotTheRefutation(@TempDir Path folder) {
        new BenchmarkBuilder(Recipe.THREE_SAT.at(Recipe.Tier.EASY), 0, Map.of(Split.TRAIN, 150))
                .write(folder.resolve("b"), new StopSignal(), () -> {});
        Benchmark benchmark = Benchmark.load(List.of(folder), Benchmark.SOLVE_LIMIT, notice -> {});
        Profile profile = Profile.of(benchmark, Benchmark.SOLVE_LIMIT, notice -> {});
        Function<UnsatMethod, Audit> audit = unsat ->
                Audit.of(FormulaStream.of(profile, GeneratorSettings.DEFAULT.withUnsat(unsat), 0), benchmark, 400);

        Audit cube = audit.apply(UnsatMethod.CUBE);
        assertThat(cube.giveaways().get(0).feature()).isEqualTo("same_variables");
        assertThat(cube.classifier().syntheticAccuracy()).isGreaterThan(0.98);
        assertThat(cube.classifier().realAccuracy()).isLessThan(0.6);
        assertThat(cube.html("easy")).contains("<svg", "SAT slack", "gives it away");

        Audit refutation = audit.apply(UnsatMethod.REFUTATION);
        assertThat(refutation.giveaways()).extracting(Audit.Signal::feature).doesNotContain("same_variables");
        assertThat(refutation.classifier().realAccuracy()).isGreaterThan(0.62);
        assertThat(refutation.comparisons()).allMatch(comparison -> comparison.distance() < 0.06);
    }

    @Test
    void aStreamsOwnFormulasAreAtNoDistanceWithoutTheirWitnessesAndWithGaps() {
        Profile.Side side = new Profile.Side(List.of(new Shape(20, List.of(new Shape.Kind(3, 2, 60)))), List.of(1.0));
        FormulaStream stream = FormulaStream.of(
                new Profile(0.5, side, side), GeneratorSettings.DEFAULT.withUnsat(UnsatMethod.CUBE), 0);
        List<Benchmark.Entry> real = LongStream.range(0, 40)
                .mapToObj(stream::get)
                .map(instance -> new Benchmark.Entry(
                        "f",
                        Instance.uncertified(
                                Formula.of(
                                        100,
                                        IntStream.of(instance.formula().terminated())
                                                .map(literal -> 3 * literal)
                                                .toArray()),
                                instance.label())))
                .toList();
        assertThat(Audit.of(stream, new Benchmark(Map.of(Split.TRAIN, real)), 40)
                        .comparisons())
                .hasSize(6)
                .allMatch(comparison -> comparison.distance() == 0);
    }
}
