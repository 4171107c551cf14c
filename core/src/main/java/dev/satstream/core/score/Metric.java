package dev.satstream.core.score;

import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * The measures of a model, each a fraction from 0 to 1. The dashboard and the Python package get them from here. They are stored and
 * looked up by {@link #key}.
 */
@SuppressWarnings("ImmutableEnumChecker") // Pure functions.
public enum Metric {
    ACCURACY(
            "accuracy",
            "Formulas rightly called SAT or UNSAT",
            Estimate::ofShare,
            outcome -> true,
            outcome -> outcome.labelIsRight),
    CSR(
            "CSR",
            "Clauses satisfied in SAT formulas",
            Estimate::ofMean,
            Outcome::isSat,
            outcome -> 1 - outcome.violatedShare),
    VIOLATED_FRACTION(
            "k/m",
            "Clauses violated in UNSAT formulas; lower is better",
            Estimate::ofMean,
            outcome -> !outcome.isSat(),
            outcome -> outcome.violatedShare),
    SOLVED(
            "solved",
            "SAT formulas with every clause satisfied",
            Estimate::ofShare,
            Outcome::isSat,
            outcome -> 1 - Math.signum(outcome.violatedShare)),
    CORE_ACCURACY(
            "core accuracy",
            "Variables rightly put in the core or not",
            Estimate::ofMean,
            Outcome::hasCore,
            outcome -> outcome.coreAccuracy),
    CORE_AUC(
            "core AUC",
            "How well core variables are ranked in UNSAT formulas",
            Estimate::ofMean,
            Outcome::hasProperCore,
            outcome -> outcome.coreAuc);

    /** Those that come first on screen. The best model is chosen by their sum, which checkpoints store, so none may be added. */
    public static final List<Metric> HEADLINE = List.of(ACCURACY, SOLVED, CSR, VIOLATED_FRACTION);

    private final String title;
    private final String meaning;
    final Function<Tally.Sums, Estimate> estimator;
    final Predicate<Outcome> applies;
    final ToDoubleFunction<Outcome> value;

    Metric(
            String title,
            String meaning,
            Function<Tally.Sums, Estimate> estimator,
            Predicate<Outcome> applies,
            ToDoubleFunction<Outcome> value) {
        this.title = title;
        this.meaning = meaning;
        this.estimator = estimator;
        this.applies = applies;
        this.value = value;
    }

    /** The name in files and JSON. */
    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Whether it stands beside the {@link CoreBaseline}s, and not the others. */
    public boolean isOfCores() {
        return this == CORE_ACCURACY || this == CORE_AUC;
    }

    /** The keys of the baselines that stand beside it. */
    public List<String> baselineKeys() {
        return isOfCores()
                ? Stream.of(CoreBaseline.values()).map(CoreBaseline::key).toList()
                : Stream.of(Baseline.values()).map(Baseline::key).toList();
    }

    /** The name on screen. */
    public String title() {
        return title;
    }

    public String meaning() {
        return meaning;
    }

    /** 1 if more is better, and -1 if less is. */
    public int sign() {
        return this == VIOLATED_FRACTION ? -1 : 1;
    }

    /** The decimals of its percentage. Shares of clauses differ between models only in the second. */
    public int decimals() {
        return this == CSR || this == VIOLATED_FRACTION ? 2 : 1;
    }
}
