package dev.satstream.generators.shapes;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.generate.Tunable;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.ProfilePart;
import dev.satstream.producer.profile.Shape;
import dev.satstream.producer.profile.Shape.Kind;
import dev.satstream.producer.profile.Template;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The shape generator's part of a profile. The settings are those of the stream that uses it, and are not stored. */
record ShapeStatistics(Profile.Side sat, Profile.Side unsat, GeneratorSettings settings) implements Tunable {
    Profile.Side side(Label label) {
        return label == Label.SAT ? sat : unsat;
    }

    @Override
    public String generator() {
        return ShapeGenerator.NAME;
    }

    @Override
    public String reason() {
        return "the profile holds only sizes, widths and slack, which is all there is to uniform random formulas";
    }

    @Override
    public String describe() {
        return settings.describe();
    }

    @Override
    public boolean canGenerate(Label label) {
        return !side(label).shapes().isEmpty();
    }

    @Override
    public List<Template> templates(Label label) {
        return side(label).shapes().stream()
                .<Template>map(shape -> new ShapeTemplate(shape, side(label).skew(), label, settings))
                .toList();
    }

    @Override
    public long hash(long before) {
        long hash = before;
        for (Profile.Side side : List.of(sat, unsat)) {
            for (double weight : side.skew()) {
                hash = Rng.combine(hash, Double.doubleToLongBits(weight));
            }
            for (Shape shape : side.shapes()) {
                hash = Rng.combine(Rng.combine(hash, shape.variables()), Double.doubleToLongBits(shape.skewPower()));
                for (Kind kind : shape.kinds()) {
                    hash = Rng.combine(Rng.combine(Rng.combine(hash, kind.width()), kind.slack()), kind.count());
                }
            }
        }
        return hash;
    }

    @Override
    public void write(ObjectNode json) {
        Stream.of(Label.values()).forEach(label -> ShapeJson.write(side(label), json.putObject(label.key())));
    }

    @Override
    public ProfilePart with(GeneratorSettings others) {
        return new ShapeStatistics(sat, unsat, others);
    }

    @Override
    public ProfilePart withBothLabels() {
        return new ShapeStatistics(
                canGenerate(Label.SAT) ? sat : unsat, canGenerate(Label.UNSAT) ? unsat : sat, settings);
    }

    @Override
    public Optional<ProfilePart> withVariables(int variables) {
        UnaryOperator<Profile.Side> scale = side -> new Profile.Side(
                side.shapes().stream().map(shape -> scaled(shape, variables)).toList(), side.skew());
        return Optional.of(new ShapeStatistics(scale.apply(sat), scale.apply(unsat), settings));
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
