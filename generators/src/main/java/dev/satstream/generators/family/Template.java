package dev.satstream.generators.family;

import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;

/** Makes a family's formulas of one size. A formula may depend on nothing but the template and the random numbers. Thread-safe. */
public interface Template {
    /** A formula with nothing planted. */
    Draw draw(Rng rng);

    /** A formula that is built around its certificate, for a label that the family {@linkplain Family#constructs constructs}. */
    default Instance construct(Label label, Rng rng) {
        throw new UnsupportedOperationException("this family has no construction");
    }

    /** The most variables, clauses or literals that its formulas are meant to have. */
    int size();

    /** A stream sorts its templates by this, so that every stretch has small and large formulas. */
    default long sortKey() {
        return size();
    }

    /** Whether a draw of one would do for the other. A draw that has the wrong label for one can then serve the other. */
    default boolean drawsLike(Template other) {
        return equals(other);
    }
}
