package dev.satstream.producer.profile;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Label;
import dev.satstream.core.Setting;
import dev.satstream.core.Split;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.family.InstanceTest;
import dev.satstream.generators.family.Nature;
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
        TrainSplit split = new TrainSplit(this, benchmark);
        int sat = split.with(Label.SAT).size();
        int labelled = benchmark.split(Split.TRAIN).size();
        if (labelled > 0 && (sat == 0 || sat == labelled)) {
            notices.accept("the benchmark has only " + (sat == 0 ? Label.UNSAT : Label.SAT)
                    + " formulas, and so will its stream; a SAT share of 0.5 makes both");
        }
        List<ProfilePart> parts = Stream.concat(
                        structure(split).stream(),
                        labelled == 0 ? Stream.empty() : GeneratorChoice.FALLBACK.measure(split).stream())
                .map(ProfilePart::withLabelRule)
                .toList();
        BadSettingException.require(
                !parts.isEmpty(),
                "the solver decided no formula of the train split in time, and this generator needs labels; raise the solve time, or give the labels",
                Setting.SOLVE_TIME,
                Setting.GENERATOR);
        return new Profile(
                reachableShare(
                        labelled == 0 ? 0.5 : sat / (double) labelled,
                        parts.get(0).family()),
                parts,
                benchmark.heldOut(),
                "");
    }

    /** The wanted SAT share, unless the family has only one label. */
    public double reachableShare(double wanted, Family family) {
        double share = !family.has(Label.UNSAT) ? 1 : !family.has(Label.SAT) ? 0 : wanted;
        if (share != wanted) {
            notices.accept("the stream has only " + (share == 1 ? Label.SAT : Label.UNSAT)
                    + " formulas, since the solver finds too few of the others among the " + family.name()
                    + " generator's");
        }
        return share;
    }

    /** Tells whether a formula is an instance of the benchmark's problem; empty if no generator can tell what that is. */
    public static Optional<InstanceTest> instanceTest(Benchmark benchmark) {
        return instanceTest(new TrainSplit(
                new Profiler(GeneratorChoice.AUTO, Benchmark.SOLVE_LIMIT, notice -> {}, () -> {}), benchmark));
    }

    static Optional<InstanceTest> instanceTest(TrainSplit split) {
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

    /** Parts of real formulas are the last resort, and miters are tuned to the benchmark already, so neither is put to the test. */
    private static boolean stands(Family family, TrainSplit split) {
        boolean isTested =
                family.drawsFreely() && (family.nature() == Nature.INSTANCES || family.nature() == Nature.CIRCUITS);
        Optional<String> fault = isTested ? Evidence.against(family, split) : Optional.empty();
        // Only simulation is worth having with one label, since nothing else can give formulas that no solver decides.
        for (Label label : Label.values()) {
            if (isTested
                    && !family.has(label)
                    && !family.constructs(Label.SAT)
                    && !split.with(label).isEmpty()) {
                fault = fault.or(() -> Optional.of("are hardly ever " + label + ", as far as the solver can tell"));
            }
        }
        fault.ifPresent(text -> split.decline("the " + family.name() + " generator's formulas " + text));
        return fault.isEmpty();
    }

    private Optional<ProfilePart> attempt(Generator generator, TrainSplit split) {
        try {
            return generator
                    .measure(split)
                    .filter(part -> split.isChosen() || stands(part.family(), split))
                    .map(part -> new ProfilePart(part.family(), split.withDeclined(part.reason())));
        } catch (BadSettingException e) {
            if (split.isChosen()) {
                throw e;
            }
            notices.accept(e.getMessage() + "; so the generator '" + generator.name() + "' is passed over");
            return Optional.empty();
        }
    }
}
