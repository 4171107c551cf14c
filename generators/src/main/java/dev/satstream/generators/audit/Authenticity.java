package dev.satstream.generators.audit;

import dev.satstream.core.ClauseTable;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Split;
import dev.satstream.generators.family.InstanceTest;
import dev.satstream.generators.structure.Colors;
import dev.satstream.generators.structure.Randomness;
import dev.satstream.producer.benchmark.Benchmark;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Whether a label's formulas are instances of the benchmark's problem, and new ones. Each figure stands beside that of fresh real
 * formulas, which are those of the valid split, or else each train formula against the others. A figure is null if there are no
 * formulas to take it from.
 *
 * @param instances what the instances of the problem are called
 * @param isNumbered whether clauses are compared by their variables' numbers, and not by what lies around them
 * @param valid the share of instances; also null if the problem is not known
 * @param overlap the mean share of clauses in common with the nearest train formula, out of the clauses that either has. It is
 *     taken over the formulas that have the size of a train formula, if both sides have such.
 */
public record Authenticity(
        Label label,
        String instances,
        boolean isNumbered,
        @Nullable Double valid,
        @Nullable Double realValid,
        @Nullable Double overlap,
        @Nullable Double realOverlap) {
    private static final int LEAST_ALIKE = 2;
    private static final double LEAST_VALID = 0.9;
    // Near-copies are less than this part as far from the train split as fresh real formulas are.
    private static final double LEAST_DISTANCE = 0.4;

    // In regular formulas all clauses have like surroundings, so above this the overlap says nothing of copying.
    private static final double MAX_TELLING_OVERLAP = 0.9;

    /** For each label of the train split, from so many formulas of each side. */
    static List<Authenticity> between(Benchmark benchmark, Optional<InstanceTest> test, Sample synthetic, int count) {
        List<Instance> train =
                benchmark.training().stream().map(Benchmark.Entry::instance).toList();
        // Rewired formulas keep their numbering. Where structured ones have no known layout, only their structure can
        // be compared.
        boolean isRandom = Randomness.of(train.stream()
                        .limit(count)
                        .map(Instance::formula)
                        .map(CompactFormula::cleaned)
                        .toList())
                .hasRandomSigns();
        boolean isNumbered = test.map(InstanceTest::hasFixedNumbering).orElse(isRandom);
        Function<Formula, long[]> clauses = formula -> clauses(formula, isNumbered);
        List<long[]> known =
                train.parallelStream().map(Instance::formula).map(clauses).toList();

        Map<Integer, Long> sizes = train.stream()
                .collect(Collectors.groupingBy(one -> one.formula().variables(), Collectors.counting()));
        List<Authenticity> all = new ArrayList<>();
        for (Label label :
                train.stream().map(Instance::label).distinct().sorted().toList()) {
            List<Formula> made = with(label, synthetic.originals.stream());
            List<Formula> valid =
                    with(label, benchmark.split(Split.VALID).stream().map(Benchmark.Entry::instance));
            List<Formula> fresh = valid.isEmpty() ? with(label, train.stream()) : valid;
            int itself = valid.isEmpty() ? 1 : 0;
            // Formulas of one size share all their encoder's rules, so a stream would look copied just for keeping the
            // sizes.
            List<Formula> madeAlike = made.stream()
                    .filter(one -> sizes.containsKey(one.variables()))
                    .toList();
            List<Formula> freshAlike = fresh.stream()
                    .filter(one -> sizes.getOrDefault(one.variables(), 0L) > itself)
                    .toList();
            boolean bySize = isNumbered && Math.min(madeAlike.size(), freshAlike.size()) >= LEAST_ALIKE;
            all.add(new Authenticity(
                    label,
                    test.map(InstanceTest::instances).orElse(""),
                    isNumbered,
                    test.map(isInstance -> mean(made, count, formula -> isInstance.test(formula) ? 1 : 0))
                            .orElse(null),
                    test.map(isInstance -> mean(fresh, count, formula -> isInstance.test(formula) ? 1 : 0))
                            .orElse(null),
                    mean(bySize ? madeAlike : made, count, formula -> nearest(clauses.apply(formula), known, 0)),
                    mean(
                            bySize ? freshAlike : fresh,
                            count,
                            formula -> nearest(clauses.apply(formula), known, itself))));
        }
        return all;
    }

    private static List<Formula> with(Label label, Stream<Instance> instances) {
        return instances
                .filter(one -> one.label() == label)
                .map(Instance::formula)
                .toList();
    }

    private static @Nullable Double mean(List<Formula> all, int count, ToDoubleFunction<Formula> measure) {
        List<Formula> formulas = all.subList(0, Math.min(count, all.size()));
        return formulas.isEmpty()
                ? null
                : DoubleStream.of(formulas.parallelStream().mapToDouble(measure).toArray())
                                .sum()
                        / formulas.size();
    }

    /** Sorted hashes. Unused variables are left out of the numbering, as the generators that copy leave them out. */
    private static long[] clauses(Formula given, boolean isNumbered) {
        Formula formula = ClauseTable.withoutRepeats(CompactFormula.of(given).formula());
        long[] hashes = isNumbered
                ? IntStream.range(0, formula.clauses())
                        .mapToLong(c -> ClauseTable.hash(formula.clause(c), 0, formula.width(c)))
                        .toArray()
                : Colors.clauses(formula);
        Arrays.sort(hashes);
        return hashes;
    }

    /** The highest overlap, after skipping so many. Formulas of like size come first, since the others can then be passed over. */
    private static double nearest(long[] own, List<long[]> known, int skipped) {
        ToDoubleFunction<long[]> bound =
                other -> Math.min(own.length, other.length) / Math.max(1.0, Math.max(own.length, other.length));
        double[] best = new double[2];
        for (long[] other : known.stream()
                .sorted(Comparator.comparingDouble(bound).reversed())
                .toList()) {
            if (bound.applyAsDouble(other) > best[skipped]) {
                double overlap = overlap(own, other);
                best[1] = Math.max(best[1], Math.min(best[0], overlap));
                best[0] = Math.max(best[0], overlap);
            }
        }
        return best[skipped];
    }

    private static double overlap(long[] first, long[] second) {
        int shared = 0;
        for (int i = 0, j = 0; i < first.length && j < second.length; ) {
            long a = first[i];
            long b = second[j];
            shared += a == b ? 1 : 0;
            i += a <= b ? 1 : 0;
            j += b <= a ? 1 : 0;
        }
        return shared / Math.max(1.0, first.length + second.length - shared);
    }

    boolean isMissing() {
        return overlap == null;
    }

    boolean isInvalid() {
        return valid != null && realValid != null && valid < LEAST_VALID * realValid;
    }

    boolean isCopied() {
        return overlap != null
                && realOverlap != null
                && (isNumbered || realOverlap < MAX_TELLING_OVERLAP)
                && 1 - overlap < LEAST_DISTANCE * (1 - realOverlap);
    }
}
