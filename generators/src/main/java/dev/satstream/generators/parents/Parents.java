package dev.satstream.generators.parents;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
import dev.satstream.generators.family.Draw;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.family.Template;
import dev.satstream.producer.profile.TrainSplit;
import java.util.List;
import java.util.stream.Stream;

/** The family of the children of solved formulas. */
public final class Parents implements Family {
    /** The most that they add to a profile. */
    private static final int MAX_BYTES = 16 << 20;

    private record Children(Parent parent, int size) implements Template {
        @Override
        public Instance construct(Label label, Rng rng) {
            return parent.child(rng);
        }

        @Override
        public Draw draw(Rng rng) {
            return new Draw(parent.variant().redrawn(1, rng).formula());
        }
    }

    private final String generator;
    final List<Parent> all;

    Parents(String generator, List<Parent> all) {
        this.generator = generator;

        this.all = all;
    }

    /** Solves for parents of both labels. */
    public static Parents solve(String generator, TrainSplit split, List<Original> originals) {
        Parents parents = new Parents(
                generator,
                Stream.of(Label.values())
                        .flatMap(label -> new ParentSolver(split, label, MAX_BYTES / 2).find(originals).stream())
                        .toList());
        for (Label label : Label.values()) {
            BadSettingException.require(
                    parents.has(label) || split.with(label).isEmpty(),
                    "the " + generator + " generator needs a certificate for one " + label
                            + " formula at least, and the solver found none within its limits",
                    Setting.GENERATOR);
        }
        return parents;
    }

    @Override
    public String name() {
        return generator;
    }

    @Override
    public boolean holdsClauses() {
        return true;
    }

    @Override
    public boolean has(Label label) {
        return all.stream().anyMatch(parent -> parent.label() == label);
    }

    @Override
    public List<Template> templates(Label label) {
        return all.stream()
                .filter(parent -> parent.label() == label)
                .<Template>map(
                        parent -> new Children(parent, size(parent.variant().formula())))
                .toList();
    }

    private static int size(Formula formula) {
        return Math.max(formula.variables(), Math.max(formula.clauses(), formula.literals()));
    }
}
