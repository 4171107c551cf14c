package dev.satstream.pipeline.experiments;

import java.util.Locale;

/** What a model of a {@link StreamComparison} is trained on. */
public enum Arm {
    /** A few real formulas, again and again. */
    REAL,
    /** The stream of those few. */
    STREAM,
    /** Half of each. */
    BOTH,
    /** That stream's formulas with nothing planted, labelled by the solver. */
    SOLVER_LABELLED,
    /** The whole train split. */
    WHOLE;

    public boolean isSynthetic() {
        return this == STREAM || this == SOLVER_LABELLED;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
