package dev.satstream.producer.profile;

import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.family.InstanceTest;
import dev.satstream.generators.family.Nature;
import dev.satstream.generators.family.Template;
import dev.satstream.generators.solve.Solver;
import dev.satstream.generators.structure.ClausePatterns;
import dev.satstream.generators.structure.Colors;
import dev.satstream.generators.structure.Gap;
import dev.satstream.generators.structure.Statistic;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Compares a few of a family's draws with the train split, before a benchmark is given that family. A reading can be right as far as it
 * goes, and still lose what matters: an encoding of colouring fits small-world graphs too, but draws graphs with none of their triangles.
 */
final class Evidence {
    private static final int MAX_FORMULAS = 40;
    private static final long MAX_LITERALS = 600_000;
    private static final int LEAST_DRAWS = 8;
    private static final double LEAST_SHARE = 0.75;
    private static final double LEAST_NOVELTY = 0.5;

    private static final double MAX_LOSS = 0.4;

    private static final int MAX_EASE = 8;
    private static final int FEW_CONFLICTS = 30;

    private Evidence() {}

    /** What is wrong with the draws, as a clause whose subject they are; empty if nothing is. */
    static Optional<String> against(Family family, TrainSplit split) {
        List<Formula> real = split.formulas(MAX_FORMULAS, MAX_LITERALS).stream()
                .map(CompactFormula::cleaned)
                .toList();
        boolean isPlanted = split.with(Label.UNSAT).isEmpty() && family.constructs(Label.SAT) && family.has(Label.SAT);
        List<Template> templates = Stream.of(Label.values())
                .filter(label -> family.has(label) && (label == Label.SAT || !isPlanted))
                .flatMap(label -> family.templates(label).stream())
                .toList();
        List<Formula> drawn = IntStream.range(0, Math.max(LEAST_DRAWS, real.size()))
                .parallel()
                .mapToObj(number -> {
                    Rng rng = new Rng(7, number);
                    Template template = templates.get(rng.nextInt(templates.size()));
                    return CompactFormula.cleaned(
                            isPlanted
                                    ? template.construct(Label.SAT, rng).formula()
                                    : template.draw(rng).formula());
                })
                .toList();
        if (family.nature() == Nature.INSTANCES && share(drawn, new ClausePatterns(real)) < LEAST_SHARE) {
            return Optional.of("have patterns of clauses that no real one has");
        }
        // The family's own test would always pass.
        Optional<InstanceTest> test =
                family.instanceTest().isPresent() ? Optional.empty() : Profiler.instanceTest(split);
        if (test.isPresent() && share(drawn, test.get()) < LEAST_SHARE * share(real, test.get())) {
            return Optional.of("are not " + test.get().instances());
        }
        Set<Long> known = real.stream().map(Colors::hash).collect(Collectors.toSet());
        // Real formulas may be few in kind themselves, as all Tseitin formulas on small regular graphs look alike to
        // the hash.
        if (drawn.stream()
                        .map(Colors::hash)
                        .distinct()
                        .filter(hash -> !known.contains(hash))
                        .count()
                < LEAST_NOVELTY * drawn.size() * known.size() / real.size()) {
            return Optional.of("are mostly copies");
        }

        return gaps(real, drawn)
                .filter(gap -> gap.exceeds(Gap.POOR_DISTANCE))
                // Draws that are known to be valid are worth a small difference. For others, it may be the only sign of
                // damage.
                .filter(gap -> family.instanceTest().isEmpty()
                        || Math.abs(gap.synthetic() - gap.real()) > MAX_LOSS * gap.real())
                .max(Comparator.comparingDouble(Gap::distance))
                .map(gap -> "differ in " + gap.describe())
                .or(() -> Optional.of("are far easier than real ones")
                        .filter(text -> MAX_EASE * conflicts(drawn) < conflicts(real)));
    }

    /** The mean of a few. A small number is added, so that formulas which need hardly any compare. */
    private static double conflicts(List<Formula> formulas) {
        return FEW_CONFLICTS
                + formulas.subList(0, Math.min(LEAST_DRAWS, formulas.size())).parallelStream()
                        .mapToLong(formula -> Solver.conflicts(formula, Solver.EASY_CONFLICTS))
                        .average()
                        .orElseThrow();
    }

    private static double share(List<Formula> formulas, Predicate<Formula> test) {
        return formulas.parallelStream().filter(test).count() / (double) formulas.size();
    }

    private static Stream<Gap> gaps(List<Formula> real, List<Formula> drawn) {
        List<double[]> ofReal = real.parallelStream().map(Statistic::all).toList();
        List<double[]> ofDrawn = drawn.parallelStream().map(Statistic::all).toList();
        return Stream.of(Statistic.values())
                .map(statistic -> Gap.of(
                        statistic,
                        ofReal.stream()
                                .mapToDouble(row -> row[statistic.ordinal()])
                                .toArray(),
                        ofDrawn.stream()
                                .mapToDouble(row -> row[statistic.ordinal()])
                                .toArray()));
    }
}
