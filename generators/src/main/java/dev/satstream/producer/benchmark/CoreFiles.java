package dev.satstream.producer.benchmark;

import dev.satstream.core.Formula;
import dev.satstream.core.Notices;
import dev.satstream.core.Rng;
import dev.satstream.core.io.FormulaTree;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Recognises the cores that some benchmarks keep beside their formulas, such as {@code a_core.cnf} or {@code cores/a.cnf} for {@code a.cnf}. */
final class CoreFiles {
    private static final Pattern CORE = Pattern.compile("(?i)(?<![a-z])(unsat)?(cores?|mus|muses)(?![a-z])");
    private static final Pattern NOT_THE_NAME = Pattern.compile(CORE + "|unsat|\\.(cnf|dimacs)(?![a-z]).*|[-_. ]");

    private CoreFiles() {}

    /**
     * From each core to its formula. A core has the word in its path, the name of a formula that does not, and only clauses of that
     * formula. The notices are told of a file that has such a name and other clauses, as a renumbered core would.
     */
    static Map<Path, Path> among(List<Path> files, FormulaTree tree, Consumer<String> notices) {
        Map<Boolean, List<Path>> byWord = files.stream()
                .collect(Collectors.partitioningBy(file ->
                        CORE.matcher(tree.root().relativize(file).toString()).find()));
        Map<String, List<Path>> formulas =
                byWord.getOrDefault(false, List.of()).stream().collect(Collectors.groupingBy(CoreFiles::key));
        Map<Path, Path> cores = new HashMap<>();
        List<String> doubts = new ArrayList<>();
        for (Path file : byWord.getOrDefault(true, List.of())) {
            List<Path> namesakes = formulas.getOrDefault(key(file), List.of());
            if (!namesakes.isEmpty()) {
                Set<Long> clauses = clausesOf(file, tree);
                namesakes.stream()
                        .filter(formula -> clausesOf(formula, tree).containsAll(clauses))
                        .findFirst()
                        .ifPresentOrElse(
                                formula -> cores.put(file, formula),
                                () -> doubts.add(
                                        tree.name(file) + ": taken as a formula of its own, since it has clauses that "
                                                + tree.name(namesakes.get(0)) + " lacks; remove it if it is a core"));
            }
        }
        Notices.listSome(doubts, "files are named like cores", notices);
        return cores;
    }

    private static String key(Path file) {
        return NOT_THE_NAME.matcher(String.valueOf(file.getFileName())).replaceAll("");
    }

    /** A hash of each clause. Warnings wait for the reading of the benchmark itself. */
    private static Set<Long> clausesOf(Path file, FormulaTree tree) {
        Formula formula = tree.read(file, warning -> {});
        return IntStream.range(0, formula.clauses())
                .mapToObj(c -> IntStream.of(formula.clause(c))
                        .distinct()
                        .mapToLong(Rng::mix)
                        .sum())
                .collect(Collectors.toSet());
    }
}
