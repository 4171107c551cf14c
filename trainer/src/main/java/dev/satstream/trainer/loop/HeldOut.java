package dev.satstream.trainer.loop;

import dev.satstream.core.Instance;
import dev.satstream.core.Split;
import dev.satstream.core.score.Metric;
import dev.satstream.core.score.Prediction;
import dev.satstream.core.score.Tally;
import dev.satstream.schemas.Dataset;
import dev.satstream.schemas.kafka.Cluster;
import dev.satstream.trainer.tensor.Torch;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.Map;

/** The valid and test formulas. The trainer predicts both, but scores only valid, and only to choose its best model. */
final class HeldOut {
    private final String dataset;
    private final Map<Split, Map<String, Instance>> splits = new EnumMap<>(Split.class);

    HeldOut(Cluster cluster, Dataset dataset) {
        this.dataset = dataset.name();
        Dataset.HELD_OUT.forEach(split -> splits.put(split, dataset.load(cluster, split)));
    }

    void evaluate(Torch torch, Checkpoint state, Reporter reporter) {
        splits.forEach((split, instances) -> {
            Iterator<Prediction> predictions = state.model
                    .predict(
                            torch,
                            instances.values().stream().map(Instance::formula).toList())
                    .iterator();
            Tally valid = new Tally();
            instances.forEach((id, instance) -> {
                Prediction prediction = predictions.next();
                reporter.prediction(state.progress, dataset, split, id, prediction);
                if (split == Split.VALID) {
                    valid.add(instance, prediction);
                }
            });
            if (valid.formulas() > 0) {
                state.offer(valid.estimates().entrySet().stream()
                        .mapToDouble(metric -> (metric.getKey() == Metric.VIOLATED_FRACTION ? -1 : 1)
                                * metric.getValue().value())
                        .sum());
            }
        });
    }
}
