package dev.satstream.producer.benchmark;

import static java.util.Objects.requireNonNull;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Label;
import dev.satstream.core.Notices;
import dev.satstream.core.io.FileLabels;
import dev.satstream.core.io.FormulaTree;
import dev.satstream.core.io.LabelNames;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Works out which files of one tree belong to the benchmark, and in which split. */
final class BenchmarkLayout {
    /** A file, with the split that its place or its name gives it. */
    record Placed(Path file, Optional<SplitNames.Word> split) {}

    private static final Pattern AUGMENTED = Pattern.compile("(?i)(?<![a-z])aug(mented)?(?![a-z])");

    private final FormulaTree tree;
    private final Map<Path, Boolean> variants = new HashMap<>();
    // For each folder or file that is left out, the reason.
    private final Map<Path, String> passedOver = new TreeMap<>();

    private BenchmarkLayout(FormulaTree tree) {
        this.tree = tree;
    }

    static List<Placed> of(FormulaTree tree, FileLabels labels, Consumer<String> notices) {
        BenchmarkLayout layout = new BenchmarkLayout(tree);
        List<Placed> placed = layout.place(layout.withoutCores(layout.withoutVariants(), notices), labels);
        Notices.listSome(
                layout.passedOver.entrySet().stream()
                        .map(entry -> tree.name(entry.getKey()) + ": passed over, since " + entry.getValue()
                                + "; name it as a further folder to use it")
                        .toList(),
                "were passed over",
                notices);
        return placed;
    }

    private List<Path> withoutVariants() {
        List<Path> kept = new ArrayList<>();
        for (Path file : tree.files()) {
            Optional<Path> variant = foldersOf(file)
                    .filter(folder -> variants.computeIfAbsent(folder, BenchmarkLayout::isVariant))
                    .findFirst();
            variant.ifPresentOrElse(
                    folder -> passedOver.put(folder, "it looks like a variant of the folder beside it"),
                    () -> kept.add(file));
        }
        return kept;
    }

    /** A core would count as a formula of its own, and could reach another split than the one that it was cut from. */
    private List<Path> withoutCores(List<Path> files, Consumer<String> notices) {
        Map<Path, Path> cores = CoreFiles.among(files, tree, notices);
        cores.forEach((core, formula) -> passedOver.put(core, "it is an unsatisfiable core of " + tree.name(formula)));
        return files.stream().filter(file -> !cores.containsKey(file)).toList();
    }

    /** The folders between the root and a file, from the top down. */
    private Stream<Path> foldersOf(Path file) {
        Path relative = tree.root().relativize(file);
        return IntStream.range(1, relative.getNameCount())
                .mapToObj(end -> tree.root().resolve(relative.subpath(0, end)));
    }

    /** Such as {@code augmented_sat} beside {@code sat}, in which G4SATBench keeps the same formulas with learnt clauses added. */
    private static boolean isVariant(Path folder) {
        String name = String.valueOf(folder.getFileName());
        Optional<Label> label = LabelNames.ofFolder(folder)
                .filter(found -> LabelNames.ofPlainFolder(folder).isEmpty());
        boolean augmented = AUGMENTED.matcher(name).find();
        File[] siblings = label.isPresent() || augmented
                ? requireNonNull(folder.getParent()).toFile().listFiles(File::isDirectory)
                : null;
        return siblings != null
                && Stream.of(siblings)
                        .anyMatch(other -> augmented
                                ? !AUGMENTED.matcher(other.getName()).find()
                                : LabelNames.ofPlainFolder(other.toPath()).equals(label));
    }

    private List<Placed> place(List<Path> files, FileLabels labels) {
        List<Placed> placed = placeBy(
                files,
                file -> SplitNames.below(tree.root(), file)
                        .or(() -> inTable(file, labels.splitInTable(file)))
                        .or(() -> SplitNames.of(labels.tableOf(file))));
        if (placed.stream().allMatch(file -> file.split().isEmpty())) {
            // File names count only if they tell train from the rest, since "test1.cnf" alone says nothing.
            placed = placeBy(files, file -> SplitNames.of(String.valueOf(file.getFileName())));
            if (!has(placed, true) || !has(placed, false)) {
                Optional<SplitNames.Word> around = SplitNames.around(tree.root());
                return placeBy(files, file -> around);
            }
        }
        if (!has(placed, true)) {
            return placed;
        }
        // Beside a train split, a folder of another name may well be held out, so it must not be profiled.
        placed.stream()
                .filter(file -> file.split().isEmpty())
                .forEach(file -> passedOver.put(
                        foldersOf(file.file()).reduce((outer, inner) -> inner).orElse(file.file()),
                        "it is in none of the benchmark's splits"));
        return placed.stream().filter(file -> file.split().isPresent()).toList();
    }

    private Optional<SplitNames.Word> inTable(Path file, String cell) {
        Optional<SplitNames.Word> word = SplitNames.of(cell);
        BadInputException.require(
                cell.isEmpty() || word.isPresent(),
                tree.name(file) + ": the label table gives it the split '" + cell + "'; write train, valid or test");
        return word;
    }

    private static List<Placed> placeBy(List<Path> files, Function<Path, Optional<SplitNames.Word>> split) {
        return files.stream().map(file -> new Placed(file, split.apply(file))).toList();
    }

    /** Whether any file is placed in train, or any in a held-out split. */
    private static boolean has(List<Placed> placed, boolean train) {
        return placed.stream()
                .flatMap(file -> file.split().stream())
                .anyMatch(word -> (word == SplitNames.Word.TRAIN) == train);
    }
}
