package dev.satstream.trainer.loop;

import dev.satstream.core.Instance;
import dev.satstream.core.Rng;
import dev.satstream.core.StopSignal;
import dev.satstream.schemas.kafka.Cluster;
import dev.satstream.trainer.feed.Batch;
import dev.satstream.trainer.feed.Feed;
import dev.satstream.trainer.feed.Item;
import dev.satstream.trainer.model.Model;
import dev.satstream.trainer.model.ModelFile;
import dev.satstream.trainer.tensor.Torch;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.OptionalDouble;
import java.util.concurrent.CancellationException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The online loop: take a batch, step, and now and then report, evaluate and checkpoint.
 *
 * <p>A checkpoint always follows the report that covers it. After a crash the run goes back to the checkpoint, whose
 * offsets match its weights, and tells the evaluator to drop the points that came later.
 */
public final class Trainer {
    private static final Logger LOG = LoggerFactory.getLogger(Trainer.class);
    private static final double REPORT_SECONDS = 2;
    private static final double LEAST_EVALUATION_GAP = 10;
    // Some 25 MB of records. A fast model checkpoints early, so that retention keeps what a resume will need.
    private static final long MOST_UNSAVED_EDGES = 10_000_000;

    /** Told after each step of how far the run is; the share is empty for an endless run. */
    public interface Listener {
        void onProgress(Progress progress, OptionalDouble share);
    }

    /** How a run stands as the trainer leaves it. */
    public record Result(Progress progress, ModelFile model) {}

    private final Torch torch;
    private final TrainSettings settings;
    private final RunFolder folder;
    private final Checkpoint state;
    private final HeldOut heldOut;
    private final Reporter reporter;
    private final Feed feed;
    private final double secondsBefore;
    private final long started = System.nanoTime();
    private StepWindow window = new StepWindow();
    private long evaluatedStep = -1;
    private long savedStep;
    private long unsavedEdges;
    private double nextReport;
    private double nextEvaluation;
    private double nextCheckpoint;

    private Trainer(
            Torch torch,
            TrainSettings settings,
            RunFolder folder,
            Checkpoint state,
            HeldOut heldOut,
            Reporter reporter,
            Feed feed) {
        this.torch = torch;
        this.settings = settings;
        this.folder = folder;
        this.state = state;
        this.heldOut = heldOut;
        this.reporter = reporter;
        this.feed = feed;
        secondsBefore = state.progress.seconds();
        savedStep = state.progress.step();
        nextCheckpoint = secondsBefore + seconds(settings.checkpointEvery());
        // A new run shows where it starts; a resumed one gets back to work first.
        nextEvaluation = savedStep == 0 ? 0 : secondsBefore + evaluationGap(settings, 0);
    }

    /** Starts or resumes a run, and trains until its budget is spent or the cluster's stop signal is given. */
    public static Result train(
            Cluster cluster, Torch torch, TrainSettings settings, RunFolder folder, Listener listener) {
        RunOpening opening = RunOpening.of(cluster, settings, folder);
        HeldOut heldOut = new HeldOut(cluster, opening.dataset());
        try (Reporter reporter = new Reporter(cluster, opening.state());
                Feed feed = settings.feed()
                        .open(
                                cluster,
                                settings.run(),
                                settings.seed(),
                                opening.state().progress.cursor())) {
            return new Trainer(torch, settings, folder, opening.state(), heldOut, reporter, feed)
                    .run(cluster.stop(), listener);
        }
    }

    private Result run(StopSignal stop, Listener listener) {
        if (state.progress.step() > 0 && share().orElse(0) >= 1) {
            LOG.info("run '{}' has already spent its budget; raise it to train further", settings.run());
        }
        try {
            report();
            while (!stop.requested() && share().orElse(0) < 1) {
                doChores();
                step();
                state.progress = state.progress.at(now());
                listener.onProgress(state.progress, share());
            }
            evaluate();
            report();
            folder.save(state);
        } catch (CancellationException e) {
            LOG.warn(
                    "stopped while Kafka or the registry was away: the model is kept, and the run will resume from step {}",
                    savedStep);
        }
        return new Result(state.progress, saveModels());
    }

    private OptionalDouble share() {
        return settings.budget().used(state.progress, feed.progress());
    }

    private void step() {
        Progress before = state.progress;
        double rate = settings.learningRate() * settings.budget().schedule(before, feed.progress());
        Batch batch = feed.next(settings.budget().room(before, settings.batchSize()));
        batch.rejects().forEach(reporter::deadLetter);
        List<Instance> instances =
                batch.examples().stream().map(Item.Example::instance).toList();
        unsavedEdges += instances.stream()
                .mapToLong(instance -> instance.formula().literals())
                .sum();
        boolean skipped = false;
        if (!instances.isEmpty()) {
            double start = now();
            Model.Gradient gradient =
                    state.model.gradient(torch, instances, Rng.combine(settings.seed(), before.step()));
            skipped = !state.adam.update(
                    state.model.weights(), gradient, rate, before.step() - before.skippedSteps() + 1);
            window.add(instances, gradient, !skipped, rate, now() - start);
        }
        state.progress = before.after(batch, skipped, feed.cursor());
        if (skipped && Long.bitCount(state.progress.skippedSteps()) == 1) {
            LOG.warn(
                    "skipped step {}, whose loss was not finite ({} so far); if this goes on, lower --learning-rate",
                    state.progress.step(),
                    state.progress.skippedSteps());
        }
    }

    private void doChores() {
        boolean evaluating = now() >= nextEvaluation && evaluatedStep != state.progress.step();
        if (evaluating) {
            evaluate();
        }
        boolean saving =
                (now() >= nextCheckpoint || unsavedEdges >= MOST_UNSAVED_EDGES) && savedStep != state.progress.step();
        if (evaluating || saving || now() >= nextReport || reporter.isCrowded()) {
            report();
        }
        if (saving) {
            try {
                folder.save(state);
                savedStep = state.progress.step();
                saveModels();
            } catch (UncheckedIOException e) {
                LOG.warn("{}; training goes on, and the checkpoint of step {} is safe", e.getMessage(), savedStep);
            }
            nextCheckpoint = now() + seconds(settings.checkpointEvery());
            unsavedEdges = 0;
        }
    }

    private void evaluate() {
        if (evaluatedStep != state.progress.step()) {
            double start = now();
            heldOut.evaluate(torch, state, reporter);
            evaluatedStep = state.progress.step();
            nextEvaluation = now() + evaluationGap(settings, now() - start);
        }
    }

    private static double evaluationGap(TrainSettings settings, double cost) {
        return settings.evaluateEvery() == null
                ? Math.max(LEAST_EVALUATION_GAP, 9 * cost)
                : seconds(settings.evaluateEvery());
    }

    private void report() {
        reporter.send(state.progress, window.values(state.progress), folder.oldestStep());
        window = new StepWindow();
        nextReport = now() + REPORT_SECONDS;
    }

    private ModelFile saveModels() {
        ModelFile latest = state.latestModel(torch);
        latest.write(folder.latestModel());
        state.bestModel(torch).ifPresent(best -> best.write(folder.bestModel()));
        return latest;
    }

    private double now() {
        return secondsBefore + (System.nanoTime() - started) / 1e9;
    }

    private static double seconds(Duration duration) {
        return duration.toMillis() / 1e3;
    }
}
