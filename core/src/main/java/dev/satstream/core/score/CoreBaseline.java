package dev.satstream.core.score;

import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Keyed;
import dev.satstream.core.Label;
import dev.satstream.core.UnsatCore;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;

/** Predictors of core variables that learn nothing. */
public enum CoreBaseline implements Keyed {
    /** Puts every variable in the core. */
    EVERY_VARIABLE,
    /** Ranks the variables by how often they occur, and puts as large a share of them in the core as the split has on average. */
    OCCURRENCE;

    /** Scores this baseline on the formulas of these cores. */
    public Map<Metric, Estimate> score(List<UnsatCore> cores) {
        double share = cores.stream()
                .map(CoreBaseline::outcome)
                .filter(Outcome::hasCore)
                .mapToDouble(Outcome::coreShare)
                .average()
                .orElse(1);
        Tally tally = new Tally();
        for (UnsatCore core : cores) {
            Formula formula = core.formula();
            tally.add(outcome(core)
                    .withCore(
                            this == OCCURRENCE
                                    ? byOccurrence(formula, share)
                                    : VariableProbabilities.of(formula.variables(), v -> 1)));
        }
        return tally.estimates();
    }

    private static Outcome outcome(UnsatCore core) {
        return new Outcome(Instance.uncertified(core.formula(), Label.UNSAT), core);
    }

    private static VariableProbabilities byOccurrence(Formula formula, double share) {
        int[] counts = formula.occurrences();
        IntUnaryOperator occurrences = v -> counts[Formula.slot(v)] + counts[Formula.slot(-v)];
        int[] sorted = CompactFormula.occurring(formula).stream()
                .map(occurrences)
                .sorted()
                .toArray();
        int outside = (int) Math.round((1 - share) * sorted.length);
        // Rises with the count, and passes one half just above that of the last variable that is left out.
        double threshold = (outside == 0 ? 0 : sorted[outside - 1]) + 0.5;
        return VariableProbabilities.of(
                formula.variables(), v -> 1 - threshold / (threshold + occurrences.applyAsInt(v)));
    }
}
