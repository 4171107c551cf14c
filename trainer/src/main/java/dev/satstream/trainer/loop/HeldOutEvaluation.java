package dev.satstream.trainer.loop;

import dev.satstream.core.FormulaSet;
import dev.satstream.core.Split;
import dev.satstream.core.score.Estimate;
import dev.satstream.core.score.Metric;
import dev.satstream.core.score.Outcome;
import dev.satstream.core.score.Prediction;
import dev.satstream.core.score.Tally;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.Dataset;
import dev.satstream.model.network.Effort;
import dev.satstream.model.network.Model;
import dev.satstream.model.tensor.Engine;
import dev.satstream.trainer.checkpoint.Progress;
import dev.satstream.trainer.report.Diagnostics;
import dev.satstream.trainer.report.Reporter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Predicts the valid and test formulas. The evaluator scores them; the trainer scores only the first dataset's valid split. */
public final class HeldOutEvaluation {
    private static final Logger LOG = LoggerFactory.getLogger(HeldOutEvaluation.class);
    // Enough for an accuracy near 90% to within 4 points.
    private static final int SAMPLE = 256;

    /** The index is the formula's place in its split, whose order is a seeded shuffle. */
    private record Member(Dataset dataset, Split split, int index, String id, Dataset.Entry entry) {}

    private final List<Member> all = new ArrayList<>();
    private final String target;

    public HeldOutEvaluation(Cluster cluster, List<Dataset> datasets) {
        target = datasets.get(0).name();
        for (Dataset dataset : datasets) {
            for (Split split : Dataset.HELD_OUT) {
                int first = all.size();
                dataset.load(cluster, split)
                        .forEach((id, entry) -> all.add(new Member(dataset, split, all.size() - first, id, entry)));
                if (dataset.size(split) > SAMPLE) {
                    LOG.info(
                            "scoring a fixed sample of {} of the {} {} formulas of '{}' along the way, and all of them at the end",
                            SAMPLE,
                            dataset.size(split),
                            split.key(),
                            dataset.name());
                }
            }
        }
    }

    /** The real formulas that are scored. A synthetic set is meant to be like the stream, so it may share formulas with it. */
    public FormulaSet formulas() {
        return FormulaSet.of(all.stream()
                .filter(member -> !Dataset.isSynthetic(member.dataset().name()))
                .map(member -> member.entry().instance().formula()));
    }

    /** Whether any split is larger than its sample. */
    boolean samples() {
        return members(false).size() < all.size();
    }

    private List<Member> members(boolean whole) {
        return all.stream().filter(member -> whole || member.index() < SAMPLE).toList();
    }

    /**
     * Predicts each split whole, or its sample. Each step gets the same effort, step 0 too, so that a curve shows learning alone.
     *
     * @param onProgress is told how many formulas of how many have been predicted
     * @throws CancellationException if it is cancelled
     */
    List<Prediction> predict(
            Engine engine,
            Model model,
            boolean whole,
            BooleanSupplier cancelled,
            BiConsumer<Integer, Integer> onProgress) {
        List<Member> members = members(whole);
        AtomicInteger done = new AtomicInteger();
        onProgress.accept(0, members.size());
        return model.predict(
                engine,
                members.stream()
                        .map(member -> member.entry().instance().formula())
                        .toList(),
                Effort.of(model.settings().rounds()),
                cancelled,
                count -> onProgress.accept(done.addAndGet(count), members.size()));
    }

    /** The metrics on valid; none if there is no such split. They are always those of the sample, so that every step is compared on the same formulas. */
    Map<Metric, Estimate> onValid(List<Prediction> predictions, boolean whole, Diagnostics diagnostics) {
        List<Member> members = members(whole);
        Tally valid = new Tally();
        for (int i = 0; i < members.size(); i++) {
            Member member = members.get(i);
            String dataset = member.dataset().name();
            Outcome outcome = Outcome.of(member.entry().instance(), predictions.get(i));
            diagnostics.checkLabel(
                    () -> Dataset.describe(dataset, member.entry().file()), outcome);
            if (member.split() == Split.VALID && dataset.equals(target) && member.index() < SAMPLE) {
                valid.add(outcome);
            }
        }
        return valid.estimates();
    }

    /** Hands every prediction to the reporter. */
    void report(List<Prediction> predictions, boolean whole, Progress at, Reporter reporter) {
        List<Member> members = members(whole);
        for (int i = 0; i < members.size(); i++) {
            Member member = members.get(i);
            reporter.prediction(
                    at,
                    member.dataset().name(),
                    member.split(),
                    member.id(),
                    whole || member.dataset().size(member.split()) <= SAMPLE ? 0 : SAMPLE,
                    member.entry().instance().core() == null
                            ? predictions.get(i).withoutCore()
                            : predictions.get(i));
        }
    }

    /** One number to choose models by: accuracy + CSR + solved − k/m. */
    static double score(Map<Metric, Estimate> metrics) {
        return metrics.entrySet().stream()
                .filter(metric -> Metric.HEADLINE.contains(metric.getKey()))
                .mapToDouble(
                        metric -> metric.getKey().sign() * metric.getValue().value())
                .sum();
    }
}
