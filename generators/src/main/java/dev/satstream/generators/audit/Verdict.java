package dev.satstream.generators.audit;

import dev.satstream.core.Keyed;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * How well a stream stands in for its benchmark.
 *
 * @param faults each as a clause, the gravest first
 */
public record Verdict(Grade grade, List<String> faults) {
    private static final double FAIR_DISTANCE = 0.25;
    private static final double POOR_DISTANCE = 0.5;
    private static final double HARDNESS_FACTOR = 2;
    private static final double LEAST_NOVELTY = 0.8;
    private static final double MAX_DISCRIMINATION = 0.8;
    private static final double MAX_LABEL_GAP = 0.1;
    private static final int FAULTS_NAMED = 3;

    /** Poor means another structure. Fair means the same structure, with some other fault. */
    public enum Grade implements Keyed {
        GOOD,
        FAIR,
        POOR
    }

    static Verdict ofStructure(List<Gap> gaps) {
        List<Gap> wide = gaps.stream()
                .filter(gap -> gap.exceeds(FAIR_DISTANCE))
                .sorted(Comparator.comparingDouble(gap -> -gap.distance()))
                .toList();
        return new Verdict(
                wide.isEmpty() ? Grade.GOOD : wide.get(0).exceeds(POOR_DISTANCE) ? Grade.POOR : Grade.FAIR,
                wide.stream()
                        .map(gap -> String.format(
                                Locale.ROOT,
                                "its %s formulas differ in %s (%.2f against %.2f)",
                                gap.label(),
                                gap.statistic().title(),
                                gap.synthetic(),
                                gap.real()))
                        .toList());
    }

    static Verdict of(Likeness likeness, Audit.@Nullable Classifier labels) {
        Verdict structure = ofStructure(likeness.gaps());
        List<String> faults = new ArrayList<>(structure.faults);
        likeness.hardness().stream()
                .filter(one -> one.ratio() > HARDNESS_FACTOR || one.ratio() < 1 / HARDNESS_FACTOR)
                .forEach(one -> faults.add(String.format(
                        Locale.ROOT,
                        "its %s formulas take %.2f times the conflicts of real ones",
                        one.label(),
                        one.ratio())));
        if (likeness.novelty().ratio() < LEAST_NOVELTY) {
            faults.add(String.format(
                    Locale.ROOT,
                    "only %.0f%% of its formulas are new",
                    100 * likeness.novelty().synthetic()));
        }
        Double discrimination = likeness.discrimination();
        if (discrimination != null && discrimination > MAX_DISCRIMINATION) {
            faults.add(String.format(
                    Locale.ROOT, "a classifier tells %.0f%% of formulas as real or synthetic", 100 * discrimination));
        }
        if (labels != null && labels.syntheticAccuracy() - labels.realAccuracy() > MAX_LABEL_GAP) {
            faults.add("cheap features give its labels away");
        }
        return new Verdict(structure.grade == Grade.GOOD && !faults.isEmpty() ? Grade.FAIR : structure.grade, faults);
    }

    /** One sentence, without its capital and its full stop. */
    public String describe() {
        return "the stream is a " + grade.key() + " likeness of the benchmark" + (faults.isEmpty() ? "" : ": ")
                + String.join(", and ", faults.subList(0, Math.min(FAULTS_NAMED, faults.size())))
                + (faults.size() > FAULTS_NAMED ? ", among other faults" : "");
    }
}
