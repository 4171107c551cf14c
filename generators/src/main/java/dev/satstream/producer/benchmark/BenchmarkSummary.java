package dev.satstream.producer.benchmark;

import dev.satstream.core.Label;
import dev.satstream.core.Split;
import dev.satstream.core.io.FileLabels;
import dev.satstream.producer.benchmark.Benchmark.Entry;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Says what was found in a benchmark: each split's counts and folders, and where the labels came from. */
final class BenchmarkSummary {
    private static final int MAX_FOLDERS = 4;

    private final Map<String, Integer> labelSources = new TreeMap<>();
    private List<Split> seeded = List.of();
    private boolean lostASplit;

    /** The source is empty for a label that the solver found. */
    void countLabel(Optional<FileLabels.Source> source) {

        labelSources.merge(source.map(BenchmarkSummary::words).orElse("by the solver"), 1, Integer::sum);
    }

    /** All formulas of a split were left out. */
    void loseSplit() {
        lostASplit = true;
    }

    boolean lostASplit() {
        return lostASplit;
    }

    void seeded(List<Split> splits) {
        seeded = splits;
    }

    private static String words(FileLabels.Source source) {
        return switch (source) {
            case FOLDER -> "from folder names";
            case TABLE -> "from the label table";
            case NAME -> "from file names";
        };
    }

    List<String> lines(Benchmark benchmark) {
        return Stream.concat(
                        Stream.of(Split.values()).map(split -> line(split, benchmark.split(split))),
                        Stream.of(Stream.concat(
                                        labelSources.entrySet().stream(),
                                        Stream.of(Map.entry(
                                                        "unknown",
                                                        benchmark.unlabelled().size()))
                                                .filter(source -> source.getValue() > 0))
                                .map(source -> String.format(Locale.ROOT, "%,d %s", source.getValue(), source.getKey()))
                                .collect(Collectors.joining(", ", "labels: ", ""))))
                .toList();
    }

    private static String folderOf(Entry entry) {
        return entry.file().contains("/")
                ? entry.file().substring(0, entry.file().lastIndexOf('/'))
                : "the top folder";
    }

    private String line(Split split, List<Entry> entries) {
        if (entries.isEmpty()) {
            return String.format(Locale.ROOT, "%-7s none", split.key() + ":");
        }
        long sat = entries.stream()
                .filter(entry -> entry.instance().label() == Label.SAT)
                .count();
        List<String> where = entries.stream()
                .map(BenchmarkSummary::folderOf)
                .distinct()
                .sorted()
                .toList();
        return String.format(
                Locale.ROOT,
                "%-7s %,d SAT and %,d UNSAT, %s %s%s",
                split.key() + ":",
                sat,
                entries.size() - sat,
                seeded.contains(split) ? "a seeded share of" : "from",
                where.stream().limit(MAX_FOLDERS).collect(Collectors.joining(", ")),
                where.size() > MAX_FOLDERS ? " and " + (where.size() - MAX_FOLDERS) + " more folders" : "");
    }
}
