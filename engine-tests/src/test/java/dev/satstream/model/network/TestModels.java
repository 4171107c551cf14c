package dev.satstream.model.network;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import java.util.List;

/** Small formulas and models that the tests of the networks share. */
final class TestModels {
    // UNSAT, so that no search ends early.
    static final Formula SQUARE = Formula.of(3, 1, 2, 0, 1, -2, 0, -1, 2, 0, -1, -2, 0, 3, -1, 2, 0);
    static final Formula CHAIN = Formula.of(4, 1, -2, 3, 0, -1, 4, 0, 2, 3, -4, 0, -3, 0);
    static final List<Instance> BATCH = List.of(
            Instance.uncertified(SQUARE, Label.UNSAT),
            Instance.satisfiedBy(CHAIN, Assignment.of(true, true, false, true)));

    private TestModels() {}

    /** Every weight is off its starting value, so that none is zero by accident. */
    static Model shaken(ModelSettings settings) {
        Model model = new Model(settings, 1);
        Rng rng = new Rng(2);
        for (int i = 0; i < model.weights().length; i++) {
            model.weights()[i] += 0.1f * rng.nextNoise();
        }
        return model;
    }
}
