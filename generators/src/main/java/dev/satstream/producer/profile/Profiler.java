package dev.satstream.producer.profile;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Label;
import dev.satstream.generators.family.InstanceTest;
import dev.satstream.producer.benchmark.Benchmark;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Measures a benchmark's train split.
 *
 * @param solveLimit the solver's time for one formula
 * @param notices told of what could not be measured as it should
 * @param progress told, from any thread, of each formula that has been solved
 */
public record Profiler(GeneratorChoice choice, Duration solveLimit, Consumer<String> notices, Runnable progress) {
    /** Every setting that can change a profile, in a form that suits a file's name. */
    String key() {
        return choice + "." + solveLimit.toMillis() + "ms";
    }

    public Profile measure(Benchmark benchmark) {
        List<Benchmark.Entry> training = benchmark.training();
        TrainSplit split = new TrainSplit(this, training);
        int sat = split.with(Label.SAT).size();
        if (sat == 0 || sat == training.size()) {
            notices.accept(
                    "the benchmark has only " + training.get(0).instance().label()
                            + " formulas, and so will its stream; a SAT share of 0.5 makes both");
        }
        return new Profile(
                sat / (double) training.size(),
                Stream.concat(structure(split).stream(), GeneratorChoice.FALLBACK.measure(split).stream())
                        .map(ProfilePart::withLabelRule)
                        .toList(),
                benchmark.heldOut(),
                "");
    }

    /** Tells whether a formula is an instance of the benchmark's problem; empty if no generator can tell what that is. */
    public static Optional<InstanceTest> instanceTest(Benchmark benchmark) {
        TrainSplit split = new TrainSplit(
                new Profiler(GeneratorChoice.AUTO, Benchmark.SOLVE_LIMIT, notice -> {}, () -> {}),
                benchmark.training());
        return GeneratorChoice.ALL.stream()
                .flatMap(generator -> generator.instanceTest(split).stream())
                .findFirst();
    }

    /** The part of the first generator that keeps structure and suits the formulas. */
    private Optional<ProfilePart> structure(TrainSplit split) {
        return GeneratorChoice.ALL.stream()
                .filter(generator -> !(generator instanceof Generator.Fallback) && choice.allows(generator.name()))
                .flatMap(generator -> attempt(generator, split).stream())
                .findFirst();
    }

    private Optional<ProfilePart> attempt(Generator generator, TrainSplit split) {
        try {
            return generator.measure(split);
        } catch (BadSettingException e) {
            if (split.isChosen()) {
                throw e;
            }
            notices.accept(e.getMessage() + "; so the generator '" + generator.name() + "' is passed over");
            return Optional.empty();
        }
    }
}
