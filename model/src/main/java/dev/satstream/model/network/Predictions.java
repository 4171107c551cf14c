package dev.satstream.model.network;

import dev.satstream.core.Assignment;
import dev.satstream.core.score.Prediction;
import dev.satstream.core.score.VariableProbabilities;
import org.jspecify.annotations.Nullable;

/** Turns a formula's logit of being SAT, and its variables' logits of being true, into a prediction. */
final class Predictions {
    private Predictions() {}

    /** Without the scores for each variable, which a training step has no use for. */
    static Prediction brief(float label, float[] variables) {
        return new Prediction(Prediction.probabilityOf(label), assignment(variables));
    }

    static Prediction scored(float label, float[] variables, @Nullable VariableProbabilities core) {
        return new Prediction(
                Prediction.probabilityOf(label),
                assignment(variables),
                VariableProbabilities.of(variables.length, v -> Prediction.probabilityOf(variables[v - 1])),
                core);
    }

    private static Assignment assignment(float[] variables) {
        return Assignment.of(variables.length, v -> variables[v - 1] > 0);
    }
}
