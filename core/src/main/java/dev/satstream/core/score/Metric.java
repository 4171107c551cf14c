package dev.satstream.core.score;

import dev.satstream.core.Keyed;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/**
 * The measures of a model, each a fraction from 0 to 1. The dashboard gets them from here. They are stored and
 * looked up by {@link #key}.
 */
public enum Metric implements Keyed {
    ACCURACY("accuracy", "Formulas rightly called SAT or UNSAT"),
    CSR("CSR", "Clauses satisfied in SAT formulas"),
    VIOLATED_FRACTION("k/m", "Clauses violated in UNSAT formulas; lower is better"),
    SOLVED("solved", "SAT formulas with every clause satisfied"),
    CORE_ACCURACY("core accuracy", "Variables rightly put in the core or not"),
    CORE_AUC("core AUC", "How well core variables are ranked in UNSAT formulas"),
    BRIER("Brier score", "The squared error of the probability of SAT; lower is better"),
    AUC("AUC", "How well that probability ranks SAT formulas above UNSAT ones");

    /** Those that come first on screen. The best model is chosen by their sum, which checkpoints store, so none may be added. */
    public static final List<Metric> HEADLINE = List.of(ACCURACY, SOLVED, CSR, VIOLATED_FRACTION);

    private final String title;
    private final String meaning;

    Metric(String title, String meaning) {
        this.title = title;
        this.meaning = meaning;
    }

    /** What one formula adds to the mean; empty if the metric is not about such formulas, or is no mean. */
    OptionalDouble of(Outcome outcome) {
        return switch (this) {
            case ACCURACY -> OptionalDouble.of(outcome.labelIsRight);
            case CSR -> onlyIf(outcome.isSat(), 1 - outcome.violatedShare);
            case VIOLATED_FRACTION -> onlyIf(!outcome.isSat(), outcome.violatedShare);
            case SOLVED -> onlyIf(outcome.isSat(), 1 - Math.signum(outcome.violatedShare));
            case CORE_ACCURACY -> onlyIf(outcome.hasCore(), outcome.coreAccuracy);
            case CORE_AUC -> onlyIf(outcome.hasProperCore(), outcome.coreAuc);
            case BRIER -> OptionalDouble.of(Math.pow(outcome.satProbability - (outcome.isSat() ? 1 : 0), 2));
            case AUC -> OptionalDouble.empty();
        };
    }

    private static OptionalDouble onlyIf(boolean applies, double value) {
        return applies ? OptionalDouble.of(value) : OptionalDouble.empty();
    }

    Estimate estimate(Tally.Sums sums) {
        return this == ACCURACY || this == SOLVED ? Estimate.ofShare(sums.sum(), sums.count()) : Estimate.ofMean(sums);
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
        return this == VIOLATED_FRACTION || this == BRIER ? -1 : 1;
    }

    /** The decimals of its percentage. Shares of clauses differ between models only in the second. */
    public int decimals() {
        return this == CSR || this == VIOLATED_FRACTION ? 2 : 1;
    }
}
