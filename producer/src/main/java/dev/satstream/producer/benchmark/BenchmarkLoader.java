package dev.satstream.producer.benchmark;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Split;
import dev.satstream.core.io.Dimacs;
import dev.satstream.core.io.FormulaFiles;
import dev.satstream.producer.benchmark.Benchmark.Entry;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Works out each file's label and split. */
final class BenchmarkLoader {
    private static final Map<String, Split> SPLIT_FOLDERS = Map.of(
            "train",
            Split.TRAIN,
            "training",
            Split.TRAIN,
            "valid",
            Split.VALID,
            "val",
            Split.VALID,
            "validation",
            Split.VALID,
            "test",
            Split.TEST,
            "testing",
            Split.TEST);
    private static final int MAX_WARNINGS = 10;

    private final Duration solveLimit;
    private final Consumer<String> notices;

    private record Source(Path file, String name, Optional<Label> label, Optional<Split> split) {}

    private record Loaded(Source source, Formula formula, List<String> warnings) {}

    BenchmarkLoader(Duration solveLimit, Consumer<String> notices) {
        this.solveLimit = solveLimit;
        this.notices = notices;
    }

    Benchmark load(List<Path> folders) {
        // Read everything before solving anything, so that a broken file is reported at once.
        List<Loaded> loaded = find(folders).stream().map(BenchmarkLoader::read).toList();
        List<String> warnings =
                loaded.stream().flatMap(file -> file.warnings().stream()).toList();
        warnings.stream().limit(MAX_WARNINGS).forEach(notices);
        if (warnings.size() > MAX_WARNINGS) {
            notices.accept((warnings.size() - MAX_WARNINGS) + " more warnings; 'satstream inspect' lists them all");
        }
        List<Optional<Instance>> labelled =
                loaded.parallelStream().map(this::label).toList();
        Map<Split, List<Entry>> splits = new EnumMap<>(Split.class);
        for (int i = 0; i < loaded.size(); i++) {
            Source source = loaded.get(i).source();
            if (labelled.get(i).isEmpty()) {
                notices.accept(
                        source.file()
                                + ": left out, since Sat4j did not decide it in time; raise the solve time, or put it in a sat or unsat folder");
            } else {
                splits.computeIfAbsent(source.split().orElse(Split.TRAIN), split -> new ArrayList<>())
                        .add(new Entry(source.name(), labelled.get(i).get()));
            }
        }
        BadInputException.require(!splits.isEmpty(), "none of the benchmark's formulas could be labelled");
        makeMissingSplits(splits);
        return new Benchmark(splits);
    }

    private static Collection<Source> find(List<Path> folders) {
        Map<Path, Source> sources = new LinkedHashMap<>();
        for (Path root : folders) {
            for (Path file : FormulaFiles.find(root)) {
                Path absolute = file.toAbsolutePath().normalize();
                Path base = root.toAbsolutePath().normalize();
                // With several folders their own names count too, as in "train valid test".
                Path relative = (folders.size() > 1 || base.equals(absolute)
                                ? requireNonNullElse(base.getParent(), base)
                                : base)
                        .relativize(absolute);
                Optional<Split> split = IntStream.range(0, relative.getNameCount() - 1)
                        .mapToObj(i ->
                                SPLIT_FOLDERS.get(relative.getName(i).toString().toLowerCase(Locale.ROOT)))
                        .filter(Objects::nonNull)
                        .findFirst();
                sources.putIfAbsent(
                        absolute,
                        new Source(
                                file,
                                relative.toString().replace(File.separatorChar, '/'),
                                FormulaFiles.label(root, file),
                                split));
            }
        }
        return sources.values();
    }

    private static Loaded read(Source source) {
        List<String> warnings = new ArrayList<>();
        return new Loaded(source, Dimacs.read(source.file(), warnings::add), warnings);
    }

    private Optional<Instance> label(Loaded file) {
        return file.source()
                .label()
                .map(label -> Instance.uncertified(file.formula(), label))
                .or(() -> Solver.solve(file.formula(), solveLimit));
    }

    /** Takes a tenth of each label for each missing split. The choice depends on content alone, so every command agrees. */
    private void makeMissingSplits(Map<Split, List<Entry>> splits) {
        List<Entry> train = splits.get(Split.TRAIN);
        List<Split> missing = Stream.of(Split.TEST, Split.VALID)
                .filter(split -> !splits.containsKey(split))
                .toList();
        if (train == null || missing.isEmpty()) {
            return;
        }
        // Copies of one formula stay together, or a model would be tested on what it was profiled from.
        Map<Long, List<Entry>> copies = train.stream()
                .collect(Collectors.groupingBy(
                        entry -> entry.instance().formula().fingerprint(), TreeMap::new, Collectors.toList()));
        train.clear();
        for (Label label : Label.values()) {
            Deque<List<Entry>> left = copies.values().stream()
                    .filter(group -> group.get(0).instance().label() == label)
                    .collect(Collectors.toCollection(ArrayDeque::new));
            int share = Math.max(1, left.size() / 10);
            for (Split split : missing) {
                for (int i = 0; i < share && left.size() > 1; i++) {
                    splits.computeIfAbsent(split, key -> new ArrayList<>()).addAll(left.removeFirst());
                }
            }
            left.forEach(train::addAll);
        }
        notices.accept("the benchmark has no "
                + missing.stream().sorted().map(Split::key).collect(Collectors.joining(" or "))
                + " split, so seeded splits were made: "
                + splits.entrySet().stream()
                        .map(split ->
                                split.getValue().size() + " " + split.getKey().key())
                        .collect(Collectors.joining(", ")));
    }
}
