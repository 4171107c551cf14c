package dev.satstream.generators.audit;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.generators.family.InstanceTest;
import dev.satstream.generators.structure.Gap;
import dev.satstream.producer.benchmark.Benchmark;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the audit finds beyond sizes and slack.
 *
 * @param discrimination the held-out accuracy of a classifier of real against synthetic, on equally many of each; null if there are too few
 * @param realExample a formula of middling size
 * @param syntheticExample the one of that label that is nearest to it in size
 */
public record Likeness(
        Map<Label, List<Gap>> gaps,
        List<Authenticity> authenticity,
        List<Hardness> hardness,
        Novelty novelty,
        @Nullable Double discrimination,
        Formula realExample,
        Formula syntheticExample) {
    private static final int LEAST_TO_CLASSIFY = 20;

    static Likeness of(
            Benchmark benchmark, Optional<InstanceTest> validity, Sample real, Sample synthetic, int checked) {
        Instance example = real.instances.stream()
                .sorted(Comparator.comparingInt(one -> one.formula().literals()))
                .toList()
                .get(real.instances.size() / 2);
        Instance nearest = Collections.min(
                synthetic.instances,
                Comparator.comparing((Instance one) -> one.label() != example.label())
                        .thenComparingInt(one -> Math.abs(
                                one.formula().variables() - example.formula().variables()))
                        .thenComparingInt(one -> Math.abs(
                                one.formula().literals() - example.formula().literals())));
        return new Likeness(
                real.gaps(synthetic),
                Authenticity.between(benchmark, validity, synthetic, checked),
                Hardness.between(real, synthetic),
                Novelty.of(benchmark, synthetic),
                discrimination(real, synthetic),
                example.formula(),
                nearest.formula());
    }

    /** One classifier for each label, since a generator may err in opposite ways on the two. */
    static @Nullable Double discrimination(Sample real, Sample synthetic) {
        DoubleStream.Builder accuracies = DoubleStream.builder();
        for (Label label : Label.values()) {
            List<Integer> ofReal = real.with(label);
            List<Integer> ofSynthetic = synthetic.with(label);
            int half = Math.min(ofReal.size(), ofSynthetic.size()) / 2;
            if (2 * half >= LEAST_TO_CLASSIFY) {
                // Rows are real and synthetic by turns.
                List<FeatureTable> halves = Stream.of(0, half)
                        .map(from -> new FeatureTable(
                                IntStream.range(2 * from, 2 * (from + half))
                                        .parallel()
                                        .mapToObj(i -> i % 2 == 0
                                                ? real.row(ofReal.get(i / 2))
                                                : synthetic.row(ofSynthetic.get(i / 2)))
                                        .toArray(double[][]::new),
                                i -> i % 2 == 0))
                        .toList();
                accuracies
                        .add(halves.get(0).accuracy(halves.get(1).fit()))
                        .add(halves.get(1).accuracy(halves.get(0).fit()));
            }
        }
        OptionalDouble mean = accuracies.build().average();
        return mean.isPresent() ? mean.getAsDouble() : null;
    }

    /** The figures as rows of cells under a head. A row's last cell marks it if it is a fault, and is otherwise empty. */
    public List<List<String>> table() {
        List<List<String>> rows = new ArrayList<>(List.of(List.of("mean", "real", "synthetic", "distance", "")));
        for (Authenticity one : authenticity) {
            Double valid = one.valid();
            if (valid != null) {
                rows.add(List.of(
                        one.label() + " " + one.instances(),
                        percent(one.realValid()),
                        percent(valid),
                        "",
                        mark(one.isInvalid())));
            }
            rows.add(List.of(
                    one.label() + " overlap with the nearest train formula",
                    percent(one.realOverlap()),
                    percent(one.overlap()),
                    "",
                    mark(one.isMissing() || one.isCopied())));
        }
        gaps.forEach((label, own) -> own.forEach(gap -> rows.add(List.of(
                label + " " + gap.statistic().title(),
                number(gap.real()),
                number(gap.synthetic()),
                number(gap.distance()),
                mark(gap.exceeds(Verdict.FAIR_DISTANCE))))));
        hardness.forEach(one -> rows.add(List.of(
                one.label() + " conflicts",
                number(one.real()),
                number(one.synthetic()),
                "x " + number(one.ratio()),
                mark(one.isOff()))));
        return rows;
    }

    private static String mark(boolean isFault) {
        return isFault ? "fault" : "";
    }

    private static String percent(@Nullable Double share) {
        return share == null ? "none" : String.format(Locale.ROOT, "%.1f%%", 100 * share);
    }

    /** The novelty and the discrimination, as sentences. */
    public List<String> remarks() {
        Double fresh = novelty.real();
        return List.of(
                String.format(
                                Locale.ROOT,
                                "%.1f%% of the synthetic formulas are no renumbered copy of a real or an earlier one.",
                                100 * novelty.whole())
                        + (fresh == null
                                ? ""
                                : String.format(
                                        Locale.ROOT,
                                        " At equal counts that is %.1f%%, and %.1f%% for the valid split.",
                                        100 * novelty.synthetic(),
                                        100 * fresh)),
                discrimination == null
                        ? "There are too few formulas to train a classifier of real against synthetic."
                        : String.format(
                                Locale.ROOT,
                                "A classifier of real against synthetic is right on %.1f%%, where 50%% is chance.",
                                100 * discrimination));
    }

    private static String number(double value) {
        return String.format(Locale.ROOT, "%,.2f", value);
    }
}
