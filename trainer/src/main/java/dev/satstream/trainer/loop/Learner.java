package dev.satstream.trainer.loop;

import dev.satstream.core.score.Outcome;
import dev.satstream.core.score.Prediction;
import dev.satstream.model.network.Model;
import dev.satstream.model.tensor.Engine;
import dev.satstream.trainer.checkpoint.Progress;
import dev.satstream.trainer.feed.FeedRecord;
import dev.satstream.trainer.feed.HostPool;
import dev.satstream.trainer.report.Diagnostics;
import dev.satstream.trainer.report.StepStatistics;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.slf4j.LoggerFactory;

/** Takes optimizer steps. Their statistics read every clause again, so they are collected on the {@link HostPool}, behind the steps. */
public final class Learner {
    final Diagnostics diagnostics = new Diagnostics();
    private final Engine engine;
    private CompletableFuture<StepStatistics> window = CompletableFuture.completedFuture(new StepStatistics());
    private long edges;
    private long skipped;

    public Learner(Engine engine) {
        this.engine = engine;
    }

    /**
     * Returns the step's work. One whose loss is not finite counts as skipped, and an empty batch does nothing.
     *
     * @param optimizer applies the gradient, and returns false if it is not finite
     */
    public Progress step(Model model, Step step, double rate, long seed, Predicate<Model.Gradient> optimizer) {
        if (step.batch().examples().isEmpty()) {
            return step.work();
        }
        long start = System.nanoTime();
        Model.Gradient gradient = model.gradient(engine, step.packed(), seed);
        boolean applied = optimizer.test(gradient);
        double seconds = (System.nanoTime() - start) / 1e9;
        double loss = applied ? gradient.loss() : Double.NaN;
        List<FeedRecord.Example> examples = step.batch().examples();
        window = window.thenCombine(HostPool.supply(() -> outcomes(examples, gradient)), (statistics, outcomes) -> {
            diagnostics.onStep(model.settings().architecture(), outcomes);
            return statistics.add(outcomes, loss, rate, seconds);
        });
        edges += step.edges();
        if (!applied && Long.bitCount(++skipped) == 1) {
            LoggerFactory.getLogger(Learner.class)
                    .warn(
                            "skipped a step whose loss was not finite ({} so far); if this goes on, lower the learning rate",
                            skipped);
        }
        return applied ? step.work() : step.work().skipped();
    }

    private List<Outcome> outcomes(List<FeedRecord.Example> examples, Model.Gradient gradient) {
        List<Prediction> predictions = gradient.predictions();
        List<Outcome> outcomes = new ArrayList<>(examples.size());
        for (int i = 0; i < examples.size(); i++) {
            outcomes.add(Outcome.of(examples.get(i).instance(), predictions.get(i)));
            diagnostics.checkLabel(examples.get(i)::file, outcomes.get(i));
        }
        return outcomes;
    }

    /** The statistics of the steps since the last call, once they are all in. */
    CompletableFuture<StepStatistics> takeStatistics() {
        CompletableFuture<StepStatistics> taken = window;
        window = CompletableFuture.completedFuture(new StepStatistics());
        return taken;
    }

    /** The literals trained on by this process. */
    long edges() {
        return edges;
    }
}
