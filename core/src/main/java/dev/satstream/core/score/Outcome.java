package dev.satstream.core.score;

import dev.satstream.core.Assignment;
import dev.satstream.core.BadInputException;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.UnsatCore;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** How a model fared on one formula. It starts with no prediction, and the figures of a task that is left out stay NaN. */
public final class Outcome {
    private final Instance instance;
    private final BitSet coreVariables;

    double satProbability = Double.NaN;
    double labelIsRight = Double.NaN;
    double violatedShare = Double.NaN;
    double coreAccuracy = Double.NaN;
    double coreAuc = Double.NaN;

    /** The core is null where none is known. */
    public Outcome(Instance instance, @Nullable UnsatCore core) {
        this.instance = instance;
        coreVariables = core == null ? new BitSet() : core.variables();
    }

    public Outcome withSatProbability(double probability) {
        labelIsRight = Prediction.labelOf(probability) == instance.label() ? 1 : 0;
        satProbability = probability;
        return this;
    }

    public Outcome withAssignment(Assignment assignment) {
        Formula formula = instance.formula();
        violatedShare = formula.violated(assignment) / (double) Math.max(1, formula.clauses());
        return this;
    }

    public Outcome withCore(VariableProbabilities predicted) {
        Formula formula = instance.formula();
        BadInputException.require(
                predicted.variables() == formula.variables(),
                "there are " + predicted.variables() + " core probabilities for " + formula.variables() + " variables");
        coreAccuracy = predicted.accuracy(formula, coreVariables);
        coreAuc = predicted.auc(formula, coreVariables);
        return this;
    }

    /** With the label and the assignment, for a formula whose core is not known. */
    public static Outcome of(Instance instance, Prediction prediction) {
        return new Outcome(instance, null)
                .withSatProbability(prediction.satProbability())
                .withAssignment(prediction.assignment());
    }

    public double satProbability() {
        return satProbability;
    }

    /** Whether the formula is SAT, and the assignment satisfies it. */
    public boolean isSolved() {
        return isSat() && violatedShare == 0;
    }

    /** Whether the assignment satisfies a formula that is labelled UNSAT. */
    public boolean disprovesLabel() {
        return !isSat() && violatedShare == 0;
    }

    public boolean isSat() {
        return instance.label() == Label.SAT;
    }

    boolean hasCore() {
        return !coreVariables.isEmpty();
    }

    /** A ranking can be judged only if there are variables both in the core and outside it. */
    boolean hasProperCore() {
        return hasCore() && coreShare() < 1;
    }

    /** The share of the variables that occur which are in the core. */
    double coreShare() {
        return coreVariables.cardinality() / (double) CompactFormula.usedVariables(instance.formula());
    }
}
