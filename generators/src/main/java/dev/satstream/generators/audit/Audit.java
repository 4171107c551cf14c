package dev.satstream.generators.audit;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Setting;
import dev.satstream.core.Split;
import dev.satstream.generators.family.Nature;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Real formulas against synthetic ones.
 *
 * @param generator with its revision and settings, as records name it
 * @param generatorName as the user chooses it
 * @param classifier null if the stream has only one label, which leaves nothing to give away
 */
public record Audit(
        String generator,
        String generatorName,
        Nature nature,
        int realFormulas,
        int syntheticFormulas,
        List<Comparison> comparisons,
        @Nullable Classifier classifier,
        List<Signal> signals,
        Likeness likeness) {
    private static final int MAX_REAL = 2000;
    // Of each label. Each is compared with the whole train split.
    private static final int MAX_CHECKED = 200;
    private static final int QUICK_CHECKED = 16;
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
    public static Audit of(FormulaStream stream, Benchmark given, int count) {
        Benchmark benchmark = withTrainSplit(given, stream);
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
                stream.family().name(),
                stream.family().nature(),
                real.size(),
                count,
                Comparison.between(real, synthetic),
                classifier,
                signals,
                Likeness.of(
                        benchmark, Validity.of(benchmark, stream.family()), realSample, syntheticSample, MAX_CHECKED));
    }

    /** The verdict without hardness and giveaways, from a sample that is small enough to take before every run. The stream must be of this benchmark. */
    public static Verdict quickVerdict(FormulaStream stream, Benchmark given) {
        Benchmark benchmark = withTrainSplit(given, stream);
        Sample real = Sample.of(benchmark.training(), QUICK_FORMULAS, QUICK_LITERALS);
        int count = Math.max(2, Math.min(QUICK_FORMULAS, QUICK_LITERALS / Math.max(1, stream.largestSize())));
        Sample synthetic = Sample.of(stream, count);
        return Verdict.ofFormulas(
                stream.family().nature(),
                real.gaps(synthetic),
                Authenticity.between(benchmark, Validity.of(benchmark, stream.family()), synthetic, QUICK_CHECKED),
                Novelty.of(benchmark, synthetic),
                Likeness.discrimination(real, synthetic));
    }

    /** Where no train formula has a label, they all stand for the label of the stream's first formula. */
    private static Benchmark withTrainSplit(Benchmark benchmark, FormulaStream stream) {
        if (!benchmark.split(Split.TRAIN).isEmpty()) {
            return benchmark;
        }
        Label label = stream.get(0).label();
        return new Benchmark(Map.of(
                Split.TRAIN,
                benchmark.unlabelled().stream()
                        .map(formula -> new Benchmark.Entry("", Instance.uncertified(formula, label)))
                        .toList()));
    }

    public Verdict verdict() {
        return Verdict.of(nature, likeness, classifier);
    }

    public List<Signal> giveaways() {
        return signals.stream().filter(Signal::givesAway).toList();
    }

    /** One self-contained page with the verdict and the charts, under the benchmark's name. */
    public String html(String benchmark) {
        return AuditPage.render(this, benchmark);
    }
}
