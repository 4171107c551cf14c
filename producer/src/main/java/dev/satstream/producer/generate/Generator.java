package dev.satstream.producer.generate;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;

/** Makes certified formulas of both labels from its own part of one or more profiles. Immutable and thread-safe. */
interface Generator {
    /**
     * The result may depend on nothing but the arguments and what the generator was made with.
     *
     * @param sizeQuantile from 0 to 1: where the formula lies in its label's distribution of sizes
     */
    Instance generate(Label label, double sizeQuantile, Rng rng);

    /** A formula like those of the label, but with nothing planted, so that its own label is not known. */
    Formula candidate(Label label, double sizeQuantile, Rng rng);

    /** The most variables, clauses or literals that a formula is meant to have. */
    int largestSize();
}
