package dev.satstream.trainer.loop;

import dev.satstream.core.Instance;
import dev.satstream.trainer.feed.Batch;
import dev.satstream.trainer.feed.Item;
import dev.satstream.trainer.model.Model;
import dev.satstream.trainer.tensor.Torch;
import java.util.List;
import java.util.Map;
import org.slf4j.LoggerFactory;

/** Takes optimizer steps, and keeps the figures that they yield. */
final class Learner {
    final Diagnosis diagnosis = new Diagnosis();

    private final Torch torch;
    private final double weightDecay;
    private StepWindow window = new StepWindow();
    private long edges;
    private long skipped;

    Learner(Torch torch, Optimizer optimizer) {
        this.torch = torch;
        weightDecay = optimizer.weightDecay();
    }

    /**
     * Returns whether the step was skipped, since its loss was not finite. An empty batch does nothing.
     *
     * @param update counts Adam's updates from 1
     */
    boolean step(Model model, Adam adam, Batch batch, double rate, long update, long seed) {
        List<Instance> instances =
                batch.examples().stream().map(Item.Example::instance).toList();
        if (instances.isEmpty()) {
            return false;
        }
        long start = System.nanoTime();
        Model.Gradient gradient = model.gradient(torch, instances, seed);
        boolean applied = adam.update(model.weights(), gradient, rate, weightDecay, update);
        window.add(instances, gradient, applied, rate, (System.nanoTime() - start) / 1e9);
        diagnosis.onStep(instances, gradient.predictions());
        edges += instances.stream()
                .mapToLong(instance -> instance.formula().literals())
                .sum();
        if (!applied && Long.bitCount(++skipped) == 1) {
            LoggerFactory.getLogger(Learner.class)
                    .warn(
                            "skipped a step whose loss was not finite ({} so far); if this goes on, lower --learning-rate",
                            skipped);
        }
        return !applied;
    }

    /** The figures since the last call; empty if there has been no step. */
    Map<String, Double> takeValues(Progress progress) {
        Map<String, Double> values = window.values(progress);
        window = new StepWindow();
        return values;
    }

    /** The literals trained on by this process. */
    long edges() {
        return edges;
    }
}
