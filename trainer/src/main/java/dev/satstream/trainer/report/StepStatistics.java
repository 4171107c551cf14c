package dev.satstream.trainer.report;

import dev.satstream.core.score.Outcome;
import dev.satstream.core.score.Tally;
import dev.satstream.trainer.checkpoint.Progress;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The figures of the steps since the last report. The stream's metrics come from before each batch was trained on. */
public final class StepStatistics {
    private final Tally tally = new Tally();
    private double loss;
    private double seconds;
    private double learningRate;
    private int steps;
    private int finite;

    /** The loss is NaN for a step that was skipped. */
    public StepStatistics add(List<Outcome> outcomes, double stepLoss, double rate, double stepSeconds) {
        outcomes.forEach(tally::add);
        if (Double.isFinite(stepLoss)) {
            loss += stepLoss;
            finite++;
        }
        seconds += stepSeconds;
        learningRate = rate;
        steps++;
        return this;
    }

    /** Empty if there has been no step. */
    public Map<String, Double> values(Progress progress) {
        Map<String, Double> values = new TreeMap<>();
        if (steps > 0) {
            tally.estimates().forEach((metric, estimate) -> values.put(metric.key(), estimate.value()));
            values.put("learning_rate", learningRate);
            values.put("step_seconds", seconds / steps);
            values.put("skipped_steps", (double) progress.skippedSteps());
            values.put("dead_letters", (double) progress.deadLetters());
        }
        if (finite > 0) {
            values.put("loss", loss / finite);
        }
        return values;
    }
}
