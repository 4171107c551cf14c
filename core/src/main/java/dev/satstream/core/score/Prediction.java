package dev.satstream.core.score;

import dev.satstream.core.Assignment;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import org.jspecify.annotations.Nullable;

/**
 * What a model says about one formula.
 *
 * @param truth for each variable, the probability that it is true, which the assignment rounds; null if the model gives none
 * @param core null if the model does not predict cores
 */
public record Prediction(
        double satProbability,
        Assignment assignment,
        @Nullable VariableProbabilities truth,
        @Nullable VariableProbabilities core) {
    public Prediction {
        requireProbability(satProbability);
    }

    public Prediction(double satProbability, Assignment assignment) {
        this(satProbability, assignment, null, null);
    }

    private static void requireProbability(double satProbability) {
        if (!(satProbability >= 0 && satProbability <= 1)) {
            throw new BadInputException("sat_probability is " + satProbability + "; it must be from 0 to 1");
        }
    }

    public static Label labelOf(double satProbability) {
        requireProbability(satProbability);
        return satProbability > 0.5 ? Label.SAT : Label.UNSAT;
    }

    /** For a formula with no known core, where core probabilities would only take up room. */
    public Prediction withoutCore() {
        return new Prediction(satProbability, assignment);
    }

    /** The likelier label. A probability of exactly one half counts as UNSAT. */
    public Label label() {
        return labelOf(satProbability);
    }

    /** "SAT" only with an assignment that checks; otherwise "likely SAT" or "likely UNSAT". */
    public String answer(Formula formula) {
        return formula.violated(assignment) == 0 ? "SAT" : "likely " + label();
    }

    /** Whether the assignment satisfies a formula that is labelled UNSAT. */
    public boolean disproves(Instance instance) {
        return instance.label() == Label.UNSAT && instance.formula().violated(assignment) == 0;
    }

    /** The warning for a file whose label a prediction has disproved. */
    public static String wrongLabelWarning(String file) {
        return "wrong label: " + file + " is labelled UNSAT, but the model has satisfied it";
    }

    /** A logit that is NaN gives one half, so that a training step can finish and then be skipped for its loss. */
    public static double probabilityOf(float logit) {
        return Float.isNaN(logit) ? 0.5 : 1 / (1 + Math.exp(-logit));
    }
}
