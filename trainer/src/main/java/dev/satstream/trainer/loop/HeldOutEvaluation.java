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
import dev.satstream.trainer.checkpoint.Progress;
import dev.satstream.trainer.network.Effort;
import dev.satstream.trainer.network.Model;
import dev.satstream.trainer.report.Diagnostics;
import dev.satstream.trainer.report.Reporter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;

/** Predicts the valid and test formulas. The evaluator scores them; the trainer scores only the first dataset's valid split. */
public final class HeldOutEvaluation {
    private static final Map<Metric, Integer> SELECTION_WEIGHTS =
            Map.of(Metric.ACCURACY, 1, Metric.CSR, 1, Metric.SOLVED, 1, Metric.VIOLATED_FRACTION, -1);

    private record Member(String dataset, Split split, String id, Dataset.Entry entry) {}

    private final List<Member> members = new ArrayList<>();
    private final String target;

    public HeldOutEvaluation(Cluster cluster, List<Dataset> datasets) {
        target = datasets.get(0).name();
        for (Dataset dataset : datasets) {
            for (Split split : Dataset.HELD_OUT) {
                dataset.load(cluster, split)
                        .forEach((id, entry) -> members.add(new Member(dataset.name(), split, id, entry)));
            }
        }
    }

    /**
     * Predicts every formula. Each step gets the same effort, step 0 too, so that a curve shows learning alone.
     *
     * @throws CancellationException if it is cancelled
     */
    List<Prediction> predict(Trainer.Job job, Model model, BooleanSupplier cancelled) {
        AtomicInteger done = new AtomicInteger();
        job.listener().onEvaluation(0, members.size());
        return model.predict(
                job.torch(),
                members.stream()
                        .map(member -> member.entry().instance().formula())
                        .toList(),
                Effort.of(model.settings().rounds()),
                cancelled,
                count -> job.listener().onEvaluation(done.addAndGet(count), members.size()));
    }

    /** Hands every prediction to the reporter, and returns the metrics on valid; none if there is no such split. */
    Map<Metric, Estimate> report(
            List<Prediction> predictions, Progress at, Reporter reporter, Diagnostics diagnostics) {
        Tally valid = new Tally();
        for (int i = 0; i < members.size(); i++) {
            Member member = members.get(i);
            Instance instance = member.entry().instance();
            reporter.prediction(at, member.dataset(), member.split(), member.id(), predictions.get(i));
            diagnostics.checkLabel(
                    () -> Dataset.describe(member.dataset(), member.entry().file()), instance, predictions.get(i));
            if (member.split() == Split.VALID && member.dataset().equals(target)) {
                valid.add(instance, predictions.get(i));
            }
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
