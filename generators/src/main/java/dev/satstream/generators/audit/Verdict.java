package dev.satstream.generators.audit;

import static java.util.Objects.requireNonNull;

import dev.satstream.core.Keyed;
import dev.satstream.core.Label;
import dev.satstream.generators.family.Nature;
import dev.satstream.generators.structure.Gap;
import dev.satstream.generators.structure.Statistic;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How well a stream stands in for its benchmark.
 *
 * @param faults each as a clause, the gravest first
 * @param consequence what the gravest fault of a poor stream means for its user, as a clause; else empty
 */
public record Verdict(Grade grade, List<String> faults, String consequence) {
    static final String WHY_GOOD =
            "its formulas are new, and no statistic, solver or classifier that was tried tells them from real ones by more than chance would";
    static final double FAIR_DISTANCE = 0.25;

    private static final double LEAST_NOVELTY = 0.8;
    private static final double POOR_NOVELTY = 0.2;
    private static final double FAIR_DISCRIMINATION = 0.8;
    private static final double POOR_DISCRIMINATION = 0.95;
    private static final double MAX_LABEL_GAP = 0.1;
    private static final int FAULTS_NAMED = 3;
    private static final String OTHER_KIND = "a model learns from another kind of formula than yours";

    /** A poor stream is no stand-in for the benchmark. A fair one is, with some fault. */
    public enum Grade implements Keyed {
        GOOD,
        FAIR,
        POOR
    }

    /** A fault with a consequence makes the stream poor. */
    private record Fault(String text, String consequence) {}

    private static Verdict of(List<Fault> found) {
        List<Fault> faults = found.stream()
                .sorted(Comparator.comparing(fault -> fault.consequence.isEmpty()))
                .toList();
        String consequence = faults.isEmpty() ? "" : faults.get(0).consequence;
        return new Verdict(
                faults.isEmpty() ? Grade.GOOD : consequence.isEmpty() ? Grade.FAIR : Grade.POOR,
                faults.stream().map(Fault::text).toList(),
                consequence);
    }

    /** From what can be seen without a solver. */
    static Verdict ofFormulas(
            Nature nature,
            Map<Label, List<Gap>> gaps,
            List<Authenticity> labels,
            Novelty novelty,
            @Nullable Double discrimination) {
        return of(faults(nature, gaps, labels, novelty, discrimination));
    }

    static Verdict of(Nature nature, Likeness likeness, Audit.@Nullable Classifier labels) {
        List<Fault> faults =
                faults(nature, likeness.gaps(), likeness.authenticity(), likeness.novelty(), likeness.discrimination());
        likeness.hardness().stream()
                .filter(Hardness::isOff)
                .forEach(one -> faults.add(new Fault(
                        String.format(
                                Locale.ROOT,
                                "its %s formulas take %.2f times the conflicts of real ones",
                                one.label(),
                                one.ratio()),
                        "")));

        // A classifier that has found nothing can fall below chance on a few real formulas.
        if (labels != null && labels.syntheticAccuracy() - Math.max(0.5, labels.realAccuracy()) > MAX_LABEL_GAP) {
            faults.add(new Fault("cheap features give its labels away", ""));
        }
        return of(faults);
    }

    private static List<Fault> faults(
            Nature nature,
            Map<Label, List<Gap>> gaps,
            List<Authenticity> labels,
            Novelty novelty,
            @Nullable Double discrimination) {
        List<Fault> faults = new ArrayList<>();
        if (nature == Nature.PARTS) {
            faults.add(new Fault("it has parts of your formulas, and no new instances", ""));
        }
        labels.stream()
                .filter(Authenticity::isInvalid)
                .forEach(one -> faults.add(new Fault(
                        "only " + percent(one.valid()) + " of its " + one.label() + " formulas are " + one.instances(),
                        "these are not instances of your problem")));
        labels.stream()
                .filter(Authenticity::isMissing)
                .forEach(one -> faults.add(
                        new Fault("it has no " + one.label() + " formulas", "a model never sees one of your labels")));
        labels.stream()
                .filter(Authenticity::isCopied)
                .forEach(one -> faults.add(new Fault(
                        "its " + one.label() + " formulas share " + percent(one.overlap())
                                + " of their clauses with one train formula, where fresh real ones share "
                                + percent(one.realOverlap()),
                        "these are near-copies, which add little to the formulas that you have")));
        if (novelty.whole() < POOR_NOVELTY) {
            faults.add(new Fault(
                    "only " + percent(novelty.whole()) + " of its formulas are new",
                    "these are copies, which add little to the formulas that you have"));
        } else if (novelty.ratio() < LEAST_NOVELTY) {
            faults.add(new Fault("only " + percent(novelty.synthetic()) + " of its formulas are new", ""));
        }
        gaps.forEach((label, own) -> own.stream()
                .filter(gap -> gap.exceeds(FAIR_DISTANCE))
                .sorted(Comparator.comparingDouble(gap -> -gap.distance()))
                .forEach(gap -> faults.add(new Fault(
                        "its " + label + " formulas differ in " + gap.describe(),
                        !gap.exceeds(Gap.POOR_DISTANCE)
                                ? ""
                                : gap.statistic() == Statistic.VARIABLES
                                        ? "a model does not see formulas of your sizes"
                                        : OTHER_KIND))));
        if (discrimination != null && discrimination > FAIR_DISCRIMINATION) {
            faults.add(new Fault(
                    "a classifier tells " + percent(discrimination) + " of formulas as real or synthetic",
                    discrimination >= POOR_DISCRIMINATION ? OTHER_KIND : ""));
        }
        return faults;
    }

    private static String percent(@Nullable Double share) {
        return Math.round(100 * requireNonNull(share)) + "%";
    }

    /** One sentence, without its capital and its full stop. */
    public String describe() {
        return "the stream is a " + grade.key() + " likeness of the benchmark"
                + (faults.isEmpty() ? ", since " + WHY_GOOD : ": ")
                + String.join(", and ", faults.subList(0, Math.min(FAULTS_NAMED, faults.size())))
                + (faults.size() > FAULTS_NAMED ? ", among other faults" : "")
                + (consequence.isEmpty() ? "" : "; so " + consequence);
    }
}
