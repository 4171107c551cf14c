package dev.satstream.generators.encoding;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Split;
import dev.satstream.generators.label.Labelling;
import dev.satstream.generators.solve.Solver;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Profiler;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** What the tests of the generator share. */
final class Profiles {
    private Profiles() {}

    static Benchmark benchmark(List<Instance> train) {
        return new Benchmark(Map.of(
                Split.TRAIN,
                train.stream().map(one -> new Benchmark.Entry("f", one)).toList()));
    }

    static Profile of(List<Instance> train, String generator, Consumer<String> notices) {
        return new Profiler(new GeneratorChoice(generator), Benchmark.SOLVE_LIMIT, notices, () -> {})
                .measure(benchmark(train));
    }

    static Profile of(List<Instance> train) {
        return of(train, "auto", notice -> {});
    }

    static FormulaStream stream(Profile profile) {
        return FormulaStream.of(profile, GeneratorSettings.DEFAULT, 1);
    }

    /** The first formulas of the stream, which must be the encoding generator's and have certificates that check. */
    static List<Instance> certified(Profile profile, int count) {
        FormulaStream stream = stream(profile).labelledBy(Labelling.Labels.PLANTED);
        assertThat(stream.describe()).isEqualTo("r2/encoding");
        List<Instance> made = LongStream.range(0, count).mapToObj(stream::get).toList();
        assertThat(made).allSatisfy(instance -> assertThat(instance.flaw()).isEmpty());
        made.stream()
                .filter(one -> one.core() != null)
                .forEach(one -> assertThat(one.certificate()
                                .flaw(Formula.of(
                                        one.formula().variables(),
                                        IntStream.of(one.core().clauses())
                                                .mapToObj(one.formula()::clause)
                                                .toList())))
                        .isEmpty());
        return made;
    }

    /** Timetables of three times the size are past the limit of UNSAT formulas, as pigeonhole formulas would be. */
    static Profile grown(Profile profile, Problem problem, int variables) {
        return (problem == Problem.TIMETABLE ? profile.withSatShare(1) : profile).withVariables(variables);
    }

    static Instance solved(Formula formula) {
        return Solver.solve(formula, Duration.ofMinutes(1)).orElseThrow();
    }
}
