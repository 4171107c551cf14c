package dev.satstream.generators.audit;

import dev.satstream.core.Assignment;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.LinearEncoding;
import dev.satstream.core.Setting;
import dev.satstream.generators.solve.Solver;
import dev.satstream.generators.solve.WalkSat;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Real formulas against synthetic ones.
 *
 * @param classifier null if the stream has only one label, which leaves nothing to give away
 */
public record Audit(
        String generator,
        int realFormulas,
        int syntheticFormulas,
        List<Comparison> comparisons,
        @Nullable Classifier classifier,
        List<Signal> signals,
        Likeness likeness) {
    private static final int MAX_REAL = 2000;
    private static final int SIZE_BINS = 12;
    private static final int QUICK_FORMULAS = 120;
    private static final int QUICK_LITERALS = 500_000;

    /** A classifier of cheap features that was trained on synthetic labels, scored on fresh synthetic and on real ones. */
    public record Classifier(double syntheticAccuracy, double realAccuracy) {}

    /** How well one feature tells SAT from UNSAT, as the area under the ROC curve; one half means not at all. */
    public record Signal(String feature, String meaning, double syntheticAuc, double realAuc) {
        /** Whether it tells synthetic labels clearly, and in a way that does not hold for real ones. */
        public boolean givesAway() {
            return Math.abs(syntheticAuc - 0.5) > 0.1 && Math.abs(syntheticAuc - realAuc) > 0.1;
        }
    }

    /** Compares with the train split, so that tuning a generator on the result leaves the test split untouched. */
    public static Audit of(FormulaStream stream, Benchmark benchmark, int count) {
        BadSettingException.require(count >= 20, "an audit needs at least 20 formulas", Setting.COUNT);
        Sample realSample = Sample.of(benchmark.training(), MAX_REAL, Long.MAX_VALUE);
        Sample syntheticSample = Sample.of(stream, count);
        List<Instance> real = realSample.instances;
        List<Instance> synthetic = syntheticSample.instances;
        FeatureTable onSynthetic = new FeatureTable(synthetic);
        FeatureTable onReal = new FeatureTable(real);
        List<Signal> signals = Stream.of(Feature.values())
                .map(feature ->
                        new Signal(feature.key(), feature.meaning, onSynthetic.auc(feature), onReal.auc(feature)))
                .sorted(Comparator.comparingDouble(signal -> -Math.abs(signal.syntheticAuc() - signal.realAuc())))
                .toList();
        Classifier classifier = null;
        if (synthetic.stream().map(Instance::label).distinct().count() == 2) {
            ToDoubleFunction<double[]> fitted = new FeatureTable(Sample.draw(stream, count, count)).fit();
            classifier = new Classifier(onSynthetic.accuracy(fitted), onReal.accuracy(fitted));
        }
        return new Audit(
                stream.describe(),
                real.size(),
                count,
                compare(real, synthetic),
                classifier,
                signals,
                Likeness.of(benchmark, realSample, syntheticSample));
    }

    /** The verdict on structure alone, from a sample that is small enough to take before every run. */
    public static Verdict quickVerdict(FormulaStream stream, Benchmark benchmark) {
        Sample real = Sample.of(benchmark.training(), QUICK_FORMULAS, QUICK_LITERALS);
        int count = Math.max(2, Math.min(QUICK_FORMULAS, QUICK_LITERALS / Math.max(1, stream.largestSize())));
        return Verdict.ofStructure(Gap.between(real, Sample.of(stream, count)));
    }

    public Verdict verdict() {
        return Verdict.of(likeness, classifier);
    }

    public List<Signal> giveaways() {
        return signals.stream().filter(Signal::givesAway).toList();
    }

    /** One self-contained page with the charts and the classifier's verdict. */
    public String html() {
        return AuditPage.render(this);
    }

    private static List<Comparison> compare(List<Instance> real, List<Instance> synthetic) {
        List<Comparison> all = new ArrayList<>();
        int variableBin = binWidth(real, Formula::variables);
        int clauseBin = binWidth(real, Formula::clauses);
        all.add(Comparison.of(
                "variables",
                "Variables",
                "variables in a formula",
                real,
                synthetic,
                i -> IntStream.of(i.formula().variables() / variableBin * variableBin)));
        all.add(Comparison.of(
                "clauses",
                "Clauses",
                "clauses in a formula",
                real,
                synthetic,
                i -> IntStream.of(i.formula().clauses() / clauseBin * clauseBin)));
        all.add(Comparison.of(
                "widths",
                "Clause widths",
                "literals in a clause",
                real,
                synthetic,
                i -> IntStream.range(0, i.formula().clauses()).map(i.formula()::width)));
        all.add(Comparison.of(
                "occurrence",
                "Occurrence",
                "a variable's occurrences, in % of the mean",
                real,
                synthetic,
                i -> occurrence(i.formula())));
        for (Label label : Label.values()) {
            all.add(Comparison.of(
                    label.key() + "_slack",
                    label + " slack",
                    "true literals beyond the first",
                    real,
                    synthetic,
                    i -> i.label() == label ? slack(i) : IntStream.empty()));
        }
        return all.stream()
                .filter(comparison ->
                        !comparison.real().isEmpty() && !comparison.synthetic().isEmpty())
                .toList();
    }

    private static int binWidth(List<Instance> real, ToIntFunction<Formula> size) {
        IntSummaryStatistics sizes =
                real.stream().map(Instance::formula).mapToInt(size).summaryStatistics();
        return 1 + (sizes.getMax() - sizes.getMin()) / SIZE_BINS;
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
     * The slack of the satisfied clauses: under Sat4j's model if it finds one soon, and else under the best assignment
     * of a local search. A planted witness is never used. It has the target's slack by construction, and a real
     * formula has none to compare it with.
     */
    private static IntStream slack(Instance instance) {
        Formula formula = instance.formula();
        Assignment assignment = (instance.label() == Label.SAT
                        ? Solver.solveIfEasy(formula)
                        : Optional.<Instance>empty())
                .map(Instance::planted)
                .orElseGet(() -> WalkSat.best(formula));
        return Arrays.stream(new LinearEncoding(instance.formula()).slack(assignment))
                .filter(slack -> slack >= 0);
    }
}
