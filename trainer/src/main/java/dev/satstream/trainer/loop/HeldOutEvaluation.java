package dev.satstream.trainer.loop;

import static java.util.Objects.requireNonNull;

import dev.satstream.core.Instance;
import dev.satstream.core.Split;
import dev.satstream.core.score.Estimate;
import dev.satstream.core.score.Metric;
import dev.satstream.core.score.Prediction;
import dev.satstream.core.score.Tally;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.Dataset;
import dev.satstream.trainer.checkpoint.TrainingState;
import dev.satstream.trainer.engine.Torch;
import dev.satstream.trainer.network.Effort;
import dev.satstream.trainer.network.ModelSettings;
import dev.satstream.trainer.report.Reporter;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/** The valid and test formulas. The trainer predicts all of them, but scores only the first dataset's valid split. */
public final class HeldOutEvaluation {
    private static final Map<Metric, Integer> SELECTION_WEIGHTS =
            Map.of(Metric.ACCURACY, 1, Metric.CSR, 1, Metric.SOLVED, 1, Metric.VIOLATED_FRACTION, -1);

    private record Part(String dataset, Split split, Map<String, Instance> instances) {}

    private final List<Part> parts = new ArrayList<>();

    public HeldOutEvaluation(Cluster cluster, List<Dataset> datasets) {
        for (Dataset dataset : datasets) {
            Dataset.HELD_OUT.forEach(split -> parts.add(new Part(dataset.name(), split, dataset.load(cluster, split))));
        }
    }

    /** Hands every prediction to the reporter, and returns the metrics on valid; none if there is no such split. */
    Map<Metric, Estimate> evaluate(Torch torch, TrainingState state, Reporter reporter) {
        ModelSettings model = state.model().settings();
        // Untrained weights gain nothing from a long search, which would only hold up the start.
        boolean untrained = state.progress().step() == 0 && state.identity().initialWeightsSha256() == null;
        Effort effort = Effort.of(untrained ? Math.min(model.depth(), model.rounds()) : model.rounds());
        Tally valid = new Tally();
        for (Part part : parts) {
            Iterator<Prediction> predictions = state.model()
                    .predict(
                            torch,
                            part.instances().values().stream()
                                    .map(Instance::formula)
                                    .toList(),
                            effort)
                    .iterator();
            boolean scored = part.split() == Split.VALID
                    && part.dataset().equals(parts.get(0).dataset());
            part.instances().forEach((id, instance) -> {
                Prediction prediction = predictions.next();
                reporter.prediction(state.progress(), part.dataset(), part.split(), id, prediction);
                if (scored) {
                    valid.add(instance, prediction);
                }
            });
        }
        return valid.estimates();
    }

    /** One number to choose models by: accuracy + CSR + solved − k/m. Checkpoints store it, so no other metric may enter. */
    static double score(Map<Metric, Estimate> metrics) {
        return metrics.entrySet().stream()
                .filter(metric -> SELECTION_WEIGHTS.containsKey(metric.getKey()))
                .mapToDouble(metric -> requireNonNull(SELECTION_WEIGHTS.get(metric.getKey()))
                        * metric.getValue().value())
                .sum();
    }
}
