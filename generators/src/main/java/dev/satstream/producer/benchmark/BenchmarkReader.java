package dev.satstream.producer.benchmark;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Formula;
import dev.satstream.core.FormulaSet;
import dev.satstream.core.Instance;
import dev.satstream.core.Notices;
import dev.satstream.core.Setting;
import dev.satstream.core.Split;
import dev.satstream.core.io.FileLabels;
import dev.satstream.core.io.FormulaTree;
import dev.satstream.generators.solve.Solver;
import dev.satstream.producer.benchmark.Benchmark.Entry;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads a benchmark: finds its files, gives each a label and a split, and says what it found. */
public final class BenchmarkReader {
    /** A benchmark, with a line on each split and one on the labels. */
    public record Result(Benchmark benchmark, List<String> summary) {}

    /** A formula as it was read. Its name is for messages, and its path is the one below the benchmark's folder. */
    private record Loaded(
            String name,
            String path,
            Formula formula,
            Optional<FileLabels.Found> label,
            Optional<SplitNames.Word> split) {}

    private static final String NONE_DECIDED =
            "the solver decided no formula in time; raise the solve time, or give the labels";
    private static final int FREE_TIMEOUTS = 4;

    private final Duration solveLimit;
    private final Consumer<String> notices;

    /** The notices are told of irregular files, of files left out, of leaks between splits and of splits that had to be made. */
    public BenchmarkReader(Duration solveLimit, Consumer<String> notices) {
        this.solveLimit = solveLimit;
        this.notices = notices;
    }

    /** A benchmark to train for. A held-out split that it lacks is taken from its train split. */
    public Result read(List<Path> paths) {
        BenchmarkSummary summary = new BenchmarkSummary();
        List<Formula> unlabelled = new ArrayList<>();
        Map<Split, List<Entry>> splits = label(load(paths), summary, unlabelled);
        List<Entry> train = splits.get(Split.TRAIN);
        List<Split> missing = Stream.of(Split.TEST, Split.VALID)
                .filter(split -> !splits.containsKey(split))
                .toList();
        if (train != null && !missing.isEmpty()) {
            SeededSplits.fill(splits, train, missing);
            summary.seeded(missing);
            notices.accept((summary.lostASplit() ? "that leaves no " : "the benchmark has no ")
                    + missing.stream().sorted().map(Split::key).collect(Collectors.joining(" or "))
                    + (missing.stream().noneMatch(splits::containsKey)
                            ? " split, and too few formulas to make one: "
                            : " split, so seeded splits were made: ")
                    + splits.entrySet().stream()
                            .map(split -> split.getValue().size() + " "
                                    + split.getKey().key())
                            .collect(Collectors.joining(", ")));
        }
        FormulaSet heldOut = unlabelled.isEmpty() ? FormulaSet.EMPTY : new Benchmark(splits).heldOut();
        unlabelled.removeIf(heldOut::contains);
        BadSettingException.require(!splits.isEmpty() || !unlabelled.isEmpty(), NONE_DECIDED, Setting.SOLVE_TIME);
        Benchmark benchmark = new Benchmark(splits, unlabelled);
        reportLeaks(benchmark, benchmark.split(Split.TRAIN), "train");
        Notices.listSome(
                Copies.leaks(benchmark.split(Split.TEST), benchmark.split(Split.VALID), "valid"),
                "test formulas are also in valid",
                notices);
        return new Result(benchmark, summary.lines(benchmark));
    }

    /**
     * A benchmark that is only scored on. Nothing is trained on it, so if it has no test split, all of its valid split is
     * scored, or else all of its formulas.
     *
     * @param target the benchmark that is trained for, whose train split is searched for copies
     */
    public Result readForScoring(Path path, Benchmark target) {
        BenchmarkSummary summary = new BenchmarkSummary();
        Map<Split, List<Entry>> splits = label(load(List.of(path)), summary, new ArrayList<>());
        BadSettingException.require(!splits.isEmpty(), NONE_DECIDED, Setting.SOLVE_TIME);
        if (!splits.containsKey(Split.TEST)) {
            splits.put(Split.TEST, splits.remove(splits.containsKey(Split.VALID) ? Split.VALID : Split.TRAIN));
        }
        Benchmark benchmark = new Benchmark(splits);
        reportLeaks(benchmark, target.split(Split.TRAIN), "the target's train split");
        return new Result(benchmark, summary.lines(benchmark));
    }

    private void reportLeaks(Benchmark benchmark, List<Entry> train, String where) {
        List<Entry> heldOut = Stream.concat(benchmark.split(Split.TEST).stream(), benchmark.split(Split.VALID).stream())
                .toList();
        Notices.listSome(Copies.leaks(heldOut, train, where), "held-out formulas are also in " + where, notices);
    }

    /** Reads everything before anything is solved, so that a broken file is reported at once. */
    private Collection<Loaded> load(List<Path> paths) {
        Map<Path, Loaded> loaded = new LinkedHashMap<>();
        List<String> warnings = new ArrayList<>();
        for (Path path : paths) {
            try (FormulaTree tree = FormulaTree.open(path, notices)) {
                FileLabels labels = new FileLabels(tree, notices);
                Path root = tree.root().toAbsolutePath().normalize();
                for (BenchmarkLayout.Placed placed : BenchmarkLayout.of(tree, labels, notices)) {
                    Path absolute = placed.file().toAbsolutePath().normalize();
                    // With several folders, each one's own name is part of its files' paths.
                    Path base = paths.size() > 1 || root.equals(absolute)
                            ? requireNonNullElse(root.getParent(), root)
                            : root;
                    loaded.computeIfAbsent(
                            absolute,
                            same -> new Loaded(
                                    tree.name(placed.file()),
                                    base.relativize(absolute).toString().replace(File.separatorChar, '/'),
                                    tree.read(placed.file(), warnings::add),
                                    labels.of(placed.file()),
                                    placed.split()));
                }
            }
        }
        Notices.listSome(warnings, "warnings; 'satstream inspect' lists them all", notices);
        return loaded.values();
    }

    /**
     * Each file's instance; empty if the solver gives up. The hard formulas come last, the smallest first. Once more of them have run out of
     * time than have been decided, and more than a few, the rest are not tried, since a set of hundreds would otherwise take an hour to no end.
     */
    private List<Optional<Instance>> solve(List<Loaded> files) {
        List<Optional<Instance>> found = files.parallelStream()
                .map(file -> file.label()
                        .map(given -> Instance.uncertified(file.formula(), given.label()))
                        .or(() -> Solver.solveIfEasy(file.formula())))
                .collect(Collectors.toCollection(ArrayList::new));
        Queue<Integer> hard = IntStream.range(0, files.size())
                .filter(i -> found.get(i).isEmpty())
                .boxed()
                .sorted(Comparator.comparingInt(i -> files.get(i).formula().literals()))
                .collect(Collectors.toCollection(ConcurrentLinkedQueue::new));
        AtomicInteger timeouts = new AtomicInteger();
        AtomicInteger decided = new AtomicInteger();
        IntStream.range(0, hard.size()).parallel().forEach(turn -> {
            int next = hard.remove();
            if (timeouts.get() < Math.max(FREE_TIMEOUTS, decided.get())) {
                found.set(next, Solver.solve(files.get(next).formula(), solveLimit));
                (found.get(next).isPresent() ? decided : timeouts).incrementAndGet();
            }
        });
        return found;
    }

    /** Adds the train formulas that stay without a label to the list. */
    private Map<Split, List<Entry>> label(
            Collection<Loaded> files, BenchmarkSummary summary, List<Formula> unlabelled) {
        Set<SplitNames.Word> words =
                files.stream().flatMap(file -> file.split().stream()).collect(Collectors.toSet());
        boolean evalIsValid = words.contains(SplitNames.Word.TEST) && !words.contains(SplitNames.Word.VALID);
        Iterator<Optional<Instance>> labelled = solve(List.copyOf(files)).iterator();
        Map<Split, List<Entry>> splits = new EnumMap<>(Split.class);
        Map<Split, List<String>> undecided = new EnumMap<>(Split.class);
        for (Loaded file : files) {
            Split split = file.split()
                    .map(word -> word == SplitNames.Word.EVAL && evalIsValid ? Split.VALID : word.split)
                    .orElse(Split.TRAIN);
            Optional<Instance> instance = labelled.next();
            if (instance.isEmpty()) {
                if (split == Split.TRAIN) {
                    unlabelled.add(file.formula());
                }
                undecided
                        .computeIfAbsent(split, same -> new ArrayList<>())
                        .add(
                                file.name() + (split == Split.TRAIN ? ": has no label" : ": left out")
                                        + ", since the solver did not decide it in time; raise the solve time, or put it in a sat or unsat folder");
                continue;
            }
            splits.computeIfAbsent(split, same -> new ArrayList<>()).add(new Entry(file.path(), instance.get()));
            summary.countLabel(file.label().map(FileLabels.Found::source));
        }
        undecided.forEach((split, leftOut) -> {
            Notices.listSome(
                    leftOut,
                    split.key() + (split == Split.TRAIN ? " formulas have no label" : " formulas were left out"),
                    notices);
            if (!splits.containsKey(split)) {
                notices.accept("the solver decided no formula of the " + split.key() + " split in time");
                summary.loseSplit();
            }
        });
        return splits;
    }
}
