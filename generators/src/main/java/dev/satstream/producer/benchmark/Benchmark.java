package dev.satstream.producer.benchmark;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Digests;
import dev.satstream.core.Formula;
import dev.satstream.core.FormulaSet;
import dev.satstream.core.Instance;
import dev.satstream.core.Split;
import dev.satstream.generators.solve.Solver;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Labelled formulas in their splits.
 *
 * @param unlabelled train formulas that came with no label, and that the solver did not decide. Only generators use them.
 */
public record Benchmark(Map<Split, List<Entry>> splits, List<Formula> unlabelled) {
    public Benchmark(Map<Split, List<Entry>> splits) {
        this(splits, List.of());
    }

    /** A formula and its path below the benchmark's folder. */
    public record Entry(String file, Instance instance) {}

    /** How long the solver may take over one formula unless told otherwise. */
    public static final Duration SOLVE_LIMIT = Duration.ofSeconds(10);

    /**
     * Reads folders or archives: G4SATBench's layout, SATLIB's, or flat folders of files with or without labels.
     *
     * @param notices told of irregular files, of files left out, of leaks between splits and of splits that had to be made
     */
    public static Benchmark load(List<Path> folders, Duration solveLimit, Consumer<String> notices) {
        return new BenchmarkReader(solveLimit, notices).read(folders).benchmark();
    }

    public List<Entry> split(Split split) {
        return splits.getOrDefault(split, List.of());
    }

    /** The only formulas that a profile may be taken from. */
    public List<Entry> training() {
        BadInputException.require(
                !split(Split.TRAIN).isEmpty(),
                !unlabelled.isEmpty()
                        ? "the solver decided no formula of the train split in time; raise the solve time, or give the labels"
                        : "the benchmark has no train split, and held-out formulas are never profiled; name the folder above the splits, or rename a folder that is no split");
        return split(Split.TRAIN);
    }

    /** The formulas of the valid and test splits, which nothing may be trained on. */
    public FormulaSet heldOut() {
        return FormulaSet.of(Stream.of(Split.VALID, Split.TEST)
                .flatMap(split -> split(split).stream())
                .map(entry -> entry.instance().formula()));
    }

    /** With a solver's model for each SAT formula of the train split, so that the planted loss can use it. */
    public Benchmark withWitnesses(Duration solveLimit) {
        return with(Set.of(Split.TRAIN), entry -> Solver.withModel(entry.instance(), entry.file(), solveLimit));
    }

    /** With other instances in these splits; internal. */
    public Benchmark with(Set<Split> changed, Function<Entry, Instance> change) {
        Map<Split, List<Entry>> result = new HashMap<>(splits);
        changed.forEach(split -> result.put(
                split,
                split(split).parallelStream()
                        .map(entry -> new Entry(entry.file(), change.apply(entry)))
                        .toList()));
        return new Benchmark(result, unlabelled);
    }

    /** A digest of the formulas, their labels, their splits and which targets they have. File names play no part. */
    public String fingerprint() {
        StringBuilder text = new StringBuilder();
        for (Split split : Split.values()) {
            text.append(split);
            split(split)
                    .forEach(entry -> text.append(entry.instance().formula().fingerprint())
                            .append(entry.instance().label())
                            .append(entry.instance().backbone() == null ? "" : "b")
                            .append(entry.instance().conflicts() == null ? "" : "c"));
        }
        unlabelled.forEach(formula -> text.append(formula.fingerprint()));
        return Digests.shortId(text.toString());
    }
}
