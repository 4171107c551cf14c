package dev.satstream.producer.profile;

import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Split;
import dev.satstream.generators.solve.SolveBudget;
import dev.satstream.generators.structure.Randomness;
import dev.satstream.producer.benchmark.Benchmark;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The formulas that the generators measure, and the limits that they do it under. Not thread-safe. */
public final class TrainSplit {
    // Enough to find any structure, in a heap that does not grow with the benchmark.
    private static final int MAX_FORMULAS = 4000;
    private static final long MAX_LITERALS = 8_000_000;
    private static final int RANDOMNESS_SAMPLE = 200;

    private final Profiler profiler;
    private final SolveBudget budget;
    private final List<Benchmark.Entry> all;
    private final List<Benchmark.Entry> sample = new ArrayList<>();
    private final List<Formula> formulas = new ArrayList<>();
    private final List<String> declined = new ArrayList<>();
    private @Nullable Randomness randomness;

    public TrainSplit(Profiler profiler, Benchmark benchmark) {
        this.profiler = profiler;
        all = benchmark.unlabelled().isEmpty() ? benchmark.training() : benchmark.split(Split.TRAIN);
        budget = new SolveBudget(profiler.solveLimit());
        List<Benchmark.Entry> shuffled = new ArrayList<>(all);
        new Rng(0).shuffle(shuffled);
        long literals = 0;
        for (int i = 0; i < Math.min(MAX_FORMULAS, shuffled.size()) && literals < MAX_LITERALS; i++) {
            sample.add(shuffled.get(i));
            literals += shuffled.get(i).instance().formula().literals();
        }
        sample.forEach(entry -> formulas.add(entry.instance().formula()));
        if (!benchmark.unlabelled().isEmpty()) {
            formulas.addAll(benchmark.unlabelled());
            new Rng(0).shuffle(formulas);
        }
    }

    public Profiler profiler() {
        return profiler;
    }

    /** For all generators together. */
    public SolveBudget budget() {
        return budget;
    }

    /** Whether the user has named the generator, which then tries even where it does not suit. */
    public boolean isChosen() {
        return !profiler.choice().equals(GeneratorChoice.AUTO);
    }

    /** Notes why a generator has passed over the benchmark, as a clause, for the one that takes it to say. */
    public void decline(String reason) {
        declined.add(reason);
    }

    /** A generator's reason, and then why the ones before it have passed over the benchmark. */
    String withDeclined(String reason) {
        return declined.stream().reduce(reason, (first, next) -> first + "; " + next);
    }

    /** All the formulas of a label. */
    public List<Benchmark.Entry> with(Label label) {
        return all.stream().filter(entry -> entry.instance().label() == label).toList();
    }

    /** A seeded choice of the labelled formulas, in random order. */
    public List<Benchmark.Entry> sample() {
        return sample;
    }

    /** The first of the sample, up to so many formulas or until they have so many literals. */
    public List<Instance> sample(int maxFormulas, long maxLiterals) {
        return first(
                sample.stream().map(Benchmark.Entry::instance).toList(), Instance::formula, maxFormulas, maxLiterals);
    }

    /** The same of all formulas, with a label or without. */
    public List<Formula> formulas(int maxFormulas, long maxLiterals) {
        return first(formulas, formula -> formula, maxFormulas, maxLiterals);
    }

    private static <T> List<T> first(List<T> all, Function<T, Formula> formula, int maxFormulas, long maxLiterals) {
        int count = 0;
        for (long literals = 0; count < Math.min(maxFormulas, all.size()) && literals < maxLiterals; count++) {
            literals += formula.apply(all.get(count)).literals();
        }
        return all.subList(0, count);
    }

    public Randomness randomness() {
        if (randomness == null) {
            randomness = Randomness.of(formulas(RANDOMNESS_SAMPLE, MAX_LITERALS).stream()
                    .map(formula -> CompactFormula.normalized(Instance.uncertified(formula, Label.SAT))
                            .formula())
                    .toList());
        }
        return randomness;
    }

    /** Over the variables that occur, and with none twice in a clause. */
    public static Formula compact(Benchmark.Entry entry) {
        return CompactFormula.normalized(entry.instance()).formula();
    }
}
