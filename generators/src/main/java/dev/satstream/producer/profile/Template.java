package dev.satstream.producer.profile;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Rng;

/**
 * Makes formulas of one label and one size. A formula may depend on nothing but the template and the random numbers, and making it
 * calls no solver. Immutable.
 */
public interface Template {
    /** A formula with its certificate. */
    Instance generate(Rng rng);

    /** A formula of the same kind with nothing planted, so that its label is not known. */
    Formula candidate(Rng rng);

    /** The most variables, clauses or literals that its formulas are meant to have. */
    int size();

    /** A stream sorts its templates by this, so that every stretch has small and large formulas. */
    default long sortKey() {
        return size();
    }
}
