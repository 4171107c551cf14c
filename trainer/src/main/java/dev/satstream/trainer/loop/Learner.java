package dev.satstream.trainer.loop;

import dev.satstream.core.Instance;
import dev.satstream.model.network.Model;
import dev.satstream.model.network.Targets;
import dev.satstream.model.tensor.Engine;
import dev.satstream.trainer.checkpoint.Progress;
import dev.satstream.trainer.feed.Batch;
import dev.satstream.trainer.feed.FeedRecord;
import dev.satstream.trainer.report.Diagnostics;
import dev.satstream.trainer.report.StepStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.slf4j.LoggerFactory;

/** Takes optimizer steps, and collects their statistics. */
public final class Learner {
    final Diagnostics diagnostics = new Diagnostics();

    private final Engine engine;

    private StepStatistics window = new StepStatistics();
    private long edges;
    private long skipped;

    public Learner(Engine engine) {
        this.engine = engine;
    }

    /**
     * Returns whether the step was skipped, since its loss was not finite. An empty batch does nothing.
     *
     * @param optimizer applies the gradient, and returns false if it is not finite
     */
    public boolean step(Model model, Batch batch, double rate, long seed, Predicate<Model.Gradient> optimizer) {
        List<Instance> instances =
                batch.examples().stream().map(FeedRecord.Example::instance).toList();
        if (instances.isEmpty()) {
            return false;
        }
        long start = System.nanoTime();
        Model.Gradient gradient = model.gradient(
                engine,
                new Targets(
                        instances,
                        batch.examples().stream().map(FeedRecord.Example::core).toList()),
                seed);
        boolean applied = optimizer.test(gradient);
        window.add(instances, gradient, applied, rate, (System.nanoTime() - start) / 1e9);
        diagnostics.onStep(model.settings().architecture(), instances, gradient.predictions());
        for (int i = 0; i < instances.size(); i++) {
            diagnostics.checkLabel(
                    batch.examples().get(i)::file,
                    instances.get(i),
                    gradient.predictions().get(i));
        }
        edges += instances.stream()
                .mapToLong(instance -> instance.formula().literals())
                .sum();
        if (!applied && Long.bitCount(++skipped) == 1) {
            LoggerFactory.getLogger(Learner.class)
                    .warn(
                            "skipped a step whose loss was not finite ({} so far); if this goes on, lower the learning rate",
                            skipped);
        }
        return !applied;
    }

    /** The figures since the last call; empty if there has been no step. */
    Map<String, Double> takeValues(Progress progress) {
        Map<String, Double> values = window.values(progress);
        window = new StepStatistics();
        return values;
    }

    /** The literals trained on by this process. */
    long edges() {
        return edges;
    }
}
