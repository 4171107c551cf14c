package dev.satstream.generators.variation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Split;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.ScratchFolder;
import dev.satstream.core.io.TextFiles;
import dev.satstream.generators.solve.Solver;
import dev.satstream.generators.structure.Colors;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Profiler;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.commons.io.function.Uncheck;

/** What the tests of the variations share. */
public final class Streams {
    private Streams() {}

    public static Benchmark benchmark(List<Formula> train) {
        return new Benchmark(Map.of(
                Split.TRAIN,
                train.stream()
                        .map(formula -> new Benchmark.Entry(
                                "f",
                                Solver.solve(formula, Duration.ofMinutes(1)).orElseThrow()))
                        .toList()));
    }

    /** As it is read back from its file. */
    public static Profile profile(Benchmark benchmark, String generator) {
        Profile measured = new Profiler(new GeneratorChoice(generator), Benchmark.SOLVE_LIMIT, notice -> {}, () -> {})
                .measure(benchmark);
        Profile read = stored(measured, text -> text);
        assertThat(read.id()).isEqualTo(measured.id());
        return read;
    }

    public static Profile stored(Profile profile, UnaryOperator<String> change) {
        try (ScratchFolder scratch = Uncheck.get(ScratchFolder::new)) {
            Path file = scratch.path().resolve("profile.json");
            profile.write(file);
            AtomicFiles.write(file, change.apply(TextFiles.read(file)));
            return Profile.read(file);
        }
    }

    public static FormulaStream stream(Profile profile) {
        return FormulaStream.of(profile, GeneratorSettings.DEFAULT, 1);
    }

    /** The first formulas of the stream, which must be this generator's and have certificates that check. */
    public static List<Instance> certified(Profile profile, String generator, int count) {
        assertThat(profile.first().generator()).as(profile.first().reason()).isEqualTo(generator);
        List<Instance> made = LongStream.range(0, count)
                .parallel()
                .mapToObj(stream(profile)::get)
                .toList();
        assertThat(made).allSatisfy(instance -> assertThat(instance.flaw()).isEmpty());
        return made;
    }

    /** The share that is no renumbered copy of a real formula, or of an earlier one. */
    public static double novelty(List<Instance> made, List<Formula> real) {
        Set<Long> seen = real.stream().map(Colors::hash).collect(Collectors.toCollection(HashSet::new));
        return made.stream().filter(one -> seen.add(Colors.hash(one.formula()))).count() / (double) made.size();
    }
}
