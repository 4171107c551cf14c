package dev.satstream.core.score;

import dev.satstream.core.Label;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/**
 * The measures of a model, each a fraction from 0 to 1. They are stored and looked up by {@link #key}, so a new one may
 * be added anywhere.
 */
@SuppressWarnings("ImmutableEnumChecker") // Pure functions.
public enum Metric {
    /** The share of formulas whose probability is on the right side of one half. */
    ACCURACY("accuracy", Estimate::ofShare, outcome -> true, outcome -> outcome.predicted() == outcome.label() ? 1 : 0),
    /** The clause satisfaction rate: over SAT formulas, the mean share of clauses satisfied. */
    CSR("CSR", Estimate::ofMean, Outcome::isSat, outcome -> 1 - outcome.violatedShare()),
    /** The paper's k/m: over UNSAT formulas, the mean share of clauses violated. */
    VIOLATED_FRACTION("k/m", Estimate::ofMean, outcome -> !outcome.isSat(), Outcome::violatedShare),
    /** The share of SAT formulas with every clause satisfied. */
    SOLVED("solved", Estimate::ofShare, Outcome::isSat, outcome -> outcome.violatedShare() == 0 ? 1 : 0);

    /** How a prediction fared on one formula. */
    record Outcome(Label label, Label predicted, double violatedShare) {
        boolean isSat() {
            return label == Label.SAT;
        }
    }

    private final String title;
    final Function<Tally.Sums, Estimate> estimator;
    final Predicate<Outcome> applies;
    final ToDoubleFunction<Outcome> value;

    Metric(
            String title,
            Function<Tally.Sums, Estimate> estimator,
            Predicate<Outcome> applies,
            ToDoubleFunction<Outcome> value) {
        this.title = title;
        this.estimator = estimator;
        this.applies = applies;
        this.value = value;
    }

    /** The name in files and JSON. */
    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** The name on screen. */
    public String title() {
        return title;
    }
}
