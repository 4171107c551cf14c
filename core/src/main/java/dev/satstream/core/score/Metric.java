package dev.satstream.core.score;

import java.util.Locale;

/** The four measures of a model, each a fraction from 0 to 1. Stored tallies depend on this order, so add new ones last. */
public enum Metric {
    /** The share of formulas whose probability is on the right side of one half. */
    ACCURACY,
    /** Over SAT formulas, the mean share of clauses satisfied. */
    CSR,
    /** The paper's k/m: over UNSAT formulas, the mean share of clauses violated. */
    VIOLATED_FRACTION,
    /** The share of SAT formulas with every clause satisfied. */
    SOLVED;

    /** The name in files and JSON. */
    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }
}
