package dev.satstream.generators.audit;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.LinearEncoding;
import dev.satstream.generators.solve.Solver;
import dev.satstream.generators.solve.WalkSat;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One distribution in real and in synthetic formulas, as the share of each bin. Bins are {@code step} wide. */
public record Comparison(
        String key,
        String title,
        String axis,
        int step,
        SortedMap<Integer, Double> real,
        SortedMap<Integer, Double> synthetic) {
    private static final int SIZE_BINS = 12;

    /** The values are those of one formula. */
    private record Distribution(String key, String title, String axis, int step, Function<Instance, IntStream> values) {
        Comparison compare(List<Instance> real, List<Instance> synthetic) {
            Function<Instance, IntStream> bins = values.andThen(all -> all.map(value -> value / step * step));
            return new Comparison(key, title, axis, step, shares(real, bins), shares(synthetic, bins));
        }
    }

    /** Every distribution that both sides have. */
    static List<Comparison> between(List<Instance> real, List<Instance> synthetic) {
        String slack = "true literals beyond the first";
        return Stream.of(
                        sizes("variables", "Variables", real, Formula::variables),
                        sizes("clauses", "Clauses", real, Formula::clauses),
                        new Distribution(
                                "widths", "Clause widths", "literals in a clause", 1, i -> widths(i.formula())),
                        new Distribution(
                                "occurrence",
                                "Occurrence",
                                "a variable's occurrences, in % of the mean",
                                20,
                                i -> occurrence(i.formula())),
                        new Distribution("sat_slack", "SAT slack", slack, 1, i -> slack(i, Label.SAT)),
                        new Distribution("unsat_slack", "UNSAT slack", slack, 1, i -> slack(i, Label.UNSAT)))
                .map(distribution -> distribution.compare(real, synthetic))
                .filter(comparison -> !comparison.real.isEmpty() && !comparison.synthetic.isEmpty())
                .toList();
    }

    private static IntStream widths(Formula formula) {
        return IntStream.range(0, formula.clauses()).map(formula::width);
    }

    private static Distribution sizes(String key, String title, List<Instance> real, ToIntFunction<Formula> size) {
        IntSummaryStatistics sizes =
                real.stream().map(Instance::formula).mapToInt(size).summaryStatistics();
        return new Distribution(
                key,
                title,
                key + " in a formula",
                1 + (sizes.getMax() - sizes.getMin()) / SIZE_BINS,
                instance -> IntStream.of(size.applyAsInt(instance.formula())));
    }

    /** In steps of 20%, with everything from four times the mean in the last. */
    private static IntStream occurrence(Formula formula) {
        int[] counts = formula.occurrences();
        return IntStream.range(0, formula.variables())
                .map(v -> 20
                        * (int) Math.min(
                                20,
                                5L
                                        * (counts[2 * v] + counts[2 * v + 1])
                                        * formula.variables()
                                        / Math.max(1, formula.literals())));
    }

    /**
     * The slack of the satisfied clauses: under the solver's model if it finds one soon, and else under the best assignment
     * of a local search. A planted witness is never used. It has the target's slack by construction, and a real
     * formula has none to compare it with.
     */
    private static IntStream slack(Instance instance, Label label) {
        if (instance.label() != label) {
            return IntStream.empty();
        }
        Formula formula = instance.formula();
        Assignment assignment = (label == Label.SAT ? Solver.solveIfEasy(formula) : Optional.<Instance>empty())
                .map(Instance::planted)
                .orElseGet(() -> WalkSat.best(formula));
        return Arrays.stream(new LinearEncoding(formula).slack(assignment)).filter(slack -> slack >= 0);
    }

    private static SortedMap<Integer, Double> shares(List<Instance> instances, Function<Instance, IntStream> values) {
        Map<Integer, Long> counts = instances.parallelStream()
                .flatMap(instance -> values.apply(instance).boxed())
                .collect(Collectors.groupingBy(bin -> bin, Collectors.counting()));
        double total = counts.values().stream().mapToLong(Long::longValue).sum();
        SortedMap<Integer, Double> shares = new TreeMap<>();
        counts.forEach((bin, count) -> shares.put(bin, count / total));
        return shares;
    }

    /** Those that either side has. */
    List<Integer> bins() {
        return Stream.concat(real.keySet().stream(), synthetic.keySet().stream())
                .distinct()
                .sorted()
                .toList();
    }

    /** Total variation: 0 for equal distributions, 1 for ones that share nothing. */
    public double distance() {
        return bins().stream()
                        .mapToDouble(bin -> Math.abs(real.getOrDefault(bin, 0.0) - synthetic.getOrDefault(bin, 0.0)))
                        .sum()
                / 2;
    }
}
