package dev.satstream.producer.generate;

import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.producer.profile.Shape;
import java.util.Map;

/** Makes certified formulas of both labels from its own part of one or more profiles. Immutable and thread-safe. */
interface Generator {
    /**
     * The result may depend on nothing but the arguments and what the generator was made with.
     *
     * @param sizeQuantile from 0 to 1: where the formula lies in its label's distribution of sizes
     */
    Instance generate(Label label, double sizeQuantile, Rng rng);

    /** The most variables, clauses or literals that a formula is meant to have. */
    int largestSize();

    /** The relative frequency of each width and slack among the clauses of a label. */
    Map<Shape.Kind, Double> expectedClauses(Label label);
}
