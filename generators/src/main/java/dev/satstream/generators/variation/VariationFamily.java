package dev.satstream.generators.variation;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Label;
import dev.satstream.core.Setting;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.family.Nature;
import dev.satstream.generators.family.Template;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The draws of one {@link Variation}.
 *
 * @param variables the size that it has been scaled to, or 0
 */
record VariationFamily(String name, List<Example> examples, Variation variation, SolverReach reach, int variables)
        implements Family {
    @Override
    public Nature nature() {
        return variation.nature();
    }

    @Override
    public List<String> details() {
        return Stream.concat(
                        variation.details().stream(), Stream.of(Label.values()).map(this::describe))
                .toList();
    }

    private String describe(Label label) {
        String limit = String.format(Locale.ROOT, "%,d conflicts", maxConflicts());
        return String.format(
                Locale.ROOT,
                "%-9s %s",
                label,
                constructs(label)
                        ? "built with a witness, however hard"
                        : isReached(label)
                                ? "from the solver, up to " + limit
                                : "none, since the solver finds too few within " + limit);
    }

    @Override
    public boolean holdsClauses() {
        return true;
    }

    @Override
    public boolean constructs(Label label) {
        return label == Label.SAT && variation.plants();
    }

    private boolean isReached(Label label) {
        return constructs(label) || reach.labels().contains(label);
    }

    /** A scaled family keeps its labels, so that asking for one that is out of reach gets an error which says why. */
    @Override
    public boolean has(Label label) {
        return variables > 0 || isReached(label);
    }

    @Override
    public int maxConflicts() {
        return reach.maxConflicts();
    }

    @Override
    public List<Template> templates(Label label) {
        BadSettingException.require(
                isReached(label),
                String.format(
                        Locale.ROOT,
                        "at %,d variables, the solver finds too few %s formulas within %,d conflicts each; ask for fewer variables, or for the other label alone with a SAT share of %d",
                        variables,
                        label,
                        maxConflicts(),
                        label == Label.SAT ? 0 : 1),
                Setting.VARIABLES,
                Setting.SAT_SHARE);
        return List.of(variation);
    }

    @Override
    public Optional<Family> withVariables(int wanted) {
        return variation
                .withVariables(wanted)
                .map(scaled -> new VariationFamily(name, examples, scaled, SolverReach.of(scaled, () -> {}), wanted));
    }
}
