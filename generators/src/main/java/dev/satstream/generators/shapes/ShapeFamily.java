package dev.satstream.generators.shapes;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.family.Template;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.generate.Tunable;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Shape;
import dev.satstream.producer.profile.Shape.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Random clauses in the shapes of real formulas. The settings are those of the stream that uses it, and are not stored. */
record ShapeFamily(Profile.Side sat, Profile.Side unsat, GeneratorSettings settings) implements Tunable {
    Profile.Side side(Label label) {
        return label == Label.SAT ? sat : unsat;
    }

    @Override
    public String name() {
        return ShapeGenerator.NAME;
    }

    @Override
    public String describe() {
        return settings.describe();
    }

    @Override
    public boolean has(Label label) {
        return !side(label).shapes().isEmpty();
    }

    @Override
    public List<Template> templates(Label label) {
        return side(label).shapes().stream()
                .<Template>map(shape -> new ShapeTemplate(shape, side(label).skew(), settings))
                .toList();
    }

    @Override
    public Family with(GeneratorSettings others) {
        return new ShapeFamily(sat, unsat, others);
    }

    @Override
    public Family withBothLabels() {
        return new ShapeFamily(has(Label.SAT) ? sat : unsat, has(Label.UNSAT) ? unsat : sat, settings);
    }

    @Override
    public Optional<Family> withVariables(int variables) {
        UnaryOperator<Profile.Side> scale = side -> new Profile.Side(
                side.shapes().stream().map(shape -> scaled(shape, variables)).toList(), side.skew());
        return Optional.of(new ShapeFamily(scale.apply(sat), scale.apply(unsat), settings));
    }

    /** The same clauses a variable, over another number of variables. */
    private static Shape scaled(Shape shape, int target) {
        double factor = target / (double) Math.max(1, shape.variables());
        BadInputException.require(
                factor * shape.clauses() <= Formula.MAX_CLAUSES,
                target + " variables would need more than the limit of " + Formula.MAX_CLAUSES + " clauses");
        List<Kind> scaled = new ArrayList<>();
        long before = 0;
        for (Kind kind : shape.kinds()) {
            // Rounding the running total keeps rare kinds in proportion.
            int count = (int) (Math.round((before + kind.count()) * factor) - Math.round(before * factor));
            before += kind.count();
            int width = Math.min(kind.width(), target);
            if (count > 0) {
                scaled.add(new Kind(width, Math.min(kind.slack(), width - 1), count));
            }
        }
        return new Shape(target, scaled, shape.skewPower());
    }
}
