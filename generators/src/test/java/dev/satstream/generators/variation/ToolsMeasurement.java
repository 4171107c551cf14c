package dev.satstream.generators.variation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Formula;
import dev.satstream.core.FormulaSet;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.family.Nature;
import dev.satstream.generators.solve.Cadical;
import dev.satstream.generators.structure.Shuffle;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.profile.Profile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Prints how valid, new and hard the streams are that 20 formulas of outside tools give. It needs their data, and CaDiCaL. */
class ToolsMeasurement {
    private static final int COUNT = 200;

    @TempDir
    Path scratch;

    private static Map<String, BiPredicate<List<Formula>, Formula>> checkers() {
        Map<String, BiPredicate<List<Formula>, Formula>> checkers = new TreeMap<>();
        checkers.put("cnfgen-tseitin", (real, formula) -> Checkers.isTseitin(formula, 4));
        checkers.put("cnfgen-randkxor", Encoded.XORS.checker);
        checkers.put("cnfgen-php", Encoded.PIGEONS.checker);
        checkers.put("cnfgen-subsetcard", Encoded.PIGEONS.checker);
        checkers.put("cnfgen-pebbling", Encoded.PEBBLING.checker);
        checkers.put("cnfgen-matching", (real, formula) -> Checkers.isMatching(formula));
        checkers.put("cnfgen-kclique", (real, formula) -> Checkers.isClique(formula));
        checkers.put(
                "cnfgen-randkcnf",
                (real, formula) -> Checkers.clauses(
                                formula, clause -> Checkers.variables(clause).size() != 3)
                        .isEmpty());
        checkers.put("cnfgen-kcolor", (real, formula) -> Checkers.isColouring(formula, 3));
        checkers.put("pysat-color-idpool", (real, formula) -> Checkers.isColouring(formula, 3));
        checkers.put("pysat-color-ladder", (real, formula) -> Checkers.isColouring(formula, 4));
        Stream.of("seqcounter", "totalizer", "cardnetwrk")
                .forEach(counter -> checkers.put("pysat-vc-" + counter, Checkers::isVertexCover));
        checkers.put(
                "pysat-sudoku",
                (real, formula) -> Checkers.hasSkeletonOf(
                        real, formula, clause -> clause.size() == 1 && Checkers.isPositive(clause)));
        Stream.of("z3-factoring", "z3-simon")
                .forEach(name -> checkers.put(
                        name, (real, formula) -> Checkers.hasSkeletonOf(real, formula, clause -> clause.size() == 1)));
        return checkers;
    }

    @Test
    void measure() throws Exception {
        for (Map.Entry<String, BiPredicate<List<Formula>, Formula>> family :
                checkers().entrySet()) {
            List<Formula> real = new ArrayList<>(Benchmark.load(
                            List.of(Path.of(System.getProperty("satstream.data"), "tools", family.getKey())),
                            Benchmark.SOLVE_LIMIT,
                            notice -> {})
                    .training()
                    .stream()
                    .map(entry -> entry.instance().formula())
                    .toList());
            Rng rng = new Rng(0);
            rng.shuffle(real);
            assertThat(real)
                    .as(family.getKey())
                    .allMatch(formula -> family.getValue().test(real, formula));
            print(family.getKey(), real, family.getValue());
            print(
                    "  shuffled",
                    real.stream().map(formula -> Shuffle.of(formula, rng)).toList(),
                    family.getValue());
        }
        for (Encoded problem : Encoded.values()) {
            print(problem.name(), problem.formulas(100), problem.checker);
        }
    }

    /** The stream is made from the first 20, and its conflicts are compared with those of all. */
    private void print(String name, List<Formula> real, BiPredicate<List<Formula>, Formula> checker) throws Exception {
        Profile profile = Streams.profile(Streams.benchmark(real.subList(0, 20)), "auto");
        List<Instance> made = Streams.certified(profile, profile.first().generator(), COUNT);
        Set<Long> seen = real.stream().limit(20).map(FormulaSet::hash).collect(Collectors.toCollection(HashSet::new));
        boolean claims = profile.first().family().nature() != Nature.PARTS;
        long good = made.stream()
                .filter(one -> claims && checker.test(real, one.formula()) && seen.add(FormulaSet.hash(one.formula())))
                .count();
        StringBuilder line = new StringBuilder(String.format(
                Locale.ROOT,
                "%-24s %-12s valid and new %5.1f%%, also if renumbered %5.1f%%",
                name,
                profile.first().generator(),
                100.0 * good / COUNT,
                100 * Streams.novelty(made, real.subList(0, 20))));
        List<Instance> labelled = Streams.benchmark(real).training().stream()
                .map(Benchmark.Entry::instance)
                .toList();
        for (Label label : Label.values()) {
            line.append(String.format(
                    Locale.ROOT,
                    "; %s conflicts %.1f, real %.1f",
                    label,
                    Cadical.meanConflicts(made.subList(0, COUNT / 2), label, scratch),
                    Cadical.meanConflicts(labelled, label, scratch)));
        }
        System.out.println(line);
    }
}
