package dev.satstream.producer.profile;

import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** The shape generator's part of a profile: for each label, the shapes of its formulas and its occurrence skew. */
record ShapeStatistics(int revision, Profile.Side sat, Profile.Side unsat) implements ProfilePart {

    /** The revision that new profiles are made for. */
    static final int LATEST_REVISION = 1;

    Profile.Side side(Label label) {
        return label == Label.SAT ? sat : unsat;
    }

    @Override
    public String generator() {
        return "shapes";
    }

    @Override
    public String reason() {
        return "the profile holds only sizes, widths and slack, which is all there is to uniform random formulas";
    }

    @Override
    public int formatVersion() {
        return 1;
    }

    @Override
    public boolean canGenerate(Label label) {
        return !side(label).shapes().isEmpty();
    }

    @Override
    public long hash(long before) {
        // The first revision adds nothing, since stored topics name their profile by this hash.
        long hash = revision == 1 ? before : Rng.combine(before, revision);
        for (Profile.Side side : List.of(sat, unsat)) {
            for (double weight : side.skew()) {
                hash = Rng.combine(hash, Double.doubleToLongBits(weight));
            }
            for (Shape shape : side.shapes()) {
                hash = Rng.combine(Rng.combine(hash, shape.variables()), Double.doubleToLongBits(shape.skewPower()));
                for (Shape.Kind kind : shape.kinds()) {
                    hash = Rng.combine(Rng.combine(Rng.combine(hash, kind.width()), kind.slack()), kind.count());
                }
            }
        }
        return hash;
    }

    @Override
    public Optional<ProfilePart> withVariables(int variables) {
        UnaryOperator<Profile.Side> scale = side -> new Profile.Side(
                side.shapes().stream().map(shape -> shape.scaledTo(variables)).toList(), side.skew());
        return Optional.of(new ShapeStatistics(revision, scale.apply(sat), scale.apply(unsat)));
    }

    @Override
    public ProfilePart withBothLabels() {
        return new ShapeStatistics(
                revision, canGenerate(Label.SAT) ? sat : unsat, canGenerate(Label.UNSAT) ? unsat : sat);
    }

    @Override
    public Map<String, String> jsonFields() {
        return ShapeJson.fields(this);
    }
}
