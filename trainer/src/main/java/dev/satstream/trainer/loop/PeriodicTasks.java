package dev.satstream.trainer.loop;

import dev.satstream.core.StopSignal;
import dev.satstream.core.score.Estimate;
import dev.satstream.core.score.Metric;
import dev.satstream.core.score.Prediction;
import dev.satstream.model.tensor.NotANumberException;
import dev.satstream.schemas.ModelKind;
import dev.satstream.schemas.RunState;
import dev.satstream.trainer.checkpoint.TrainingState;
import dev.satstream.trainer.feed.Feed;
import dev.satstream.trainer.report.Reporter;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What happens between steps, each when it is due: reporting, evaluating and checkpointing.
 *
 * <p>A checkpoint always follows the report that covers it. After a crash the run goes back to the checkpoint, whose
 * offsets match its weights, and tells the evaluator to drop the points that came later.
 */
public final class PeriodicTasks implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(PeriodicTasks.class);
    private static final double REPORT_SECONDS = 2;
    private static final double EVALUATION_GAP = 10;
    private static final int POINTS_WANTED = 20;
    private static final int SECONDS_TO_SCORE_AFTER_STOP = 10;
    // Some 25 MB of records. A fast model checkpoints early, so that retention keeps what a resume will need.
    private static final long MAX_UNSAVED_EDGES = 10_000_000;

    private final Reporter reporter;

    private final Trainer.Job job;
    private final TrainingState state;
    private final Learner learner;
    private final Feed feed;
    private final HeldOutEvaluation heldOut;
    private final RunClock clock;
    private OptionalDouble score = OptionalDouble.empty();
    private Trainer.Scoring lastScoring = Trainer.Scoring.SKIPPED;
    private long evaluatedStep = -1;
    private long savedStep;
    private long savedEdges;
    private double nextReport;
    private double nextEvaluation;
    private double nextCheckpoint;

    /** Takes the run's claim, which fences the trainer that reported for it before. */
    public PeriodicTasks(
            Trainer.Job job,
            TrainingState state,
            Learner learner,
            Feed feed,
            HeldOutEvaluation heldOut,
            RunClock clock) {
        this.job = job;
        this.state = state;
        this.learner = learner;
        this.feed = feed;
        this.heldOut = heldOut;
        this.clock = clock;
        savedStep = state.progress().step();
        nextCheckpoint = clock.now() + seconds(job.settings().intervals().checkpoint());
        // A new run is evaluated at step 0. A resumed one trains before its next evaluation.
        nextEvaluation = savedStep == 0 ? 0 : clock.now() + evaluationGap(0);
        Map<String, String> shown = job.settings().shown();
        shown.putAll(job.streamSettings());
        shown.putAll(state.identity().settings());
        reporter = new Reporter(job.cluster(), job.settings().feed().topics(), shown, state);
    }

    public Reporter reporter() {
        return reporter;
    }

    /** Returns whether it saved a checkpoint. A stop cuts an evaluation short, and the caller must then take no further step. */
    public boolean runDue() {
        long step = state.progress().step();
        TrainSettings settings = job.settings();
        boolean replay = settings.feed().replay() != null;
        int epoch = state.progress().cursor().epoch();
        boolean epochEnded = replay
                && settings.optimizer().watchesValid()
                && epoch > state.plateau().epoch();
        boolean evaluating = clock.now() >= nextEvaluation && evaluatedStep != step;
        if ((evaluating || epochEnded) && evaluate(false, job.cluster().stop()::requested) == Trainer.Scoring.SKIPPED) {
            return false;
        }
        // A replay checks for a plateau after each epoch and never by the clock, so that it can be reproduced.
        if (epochEnded || (evaluating && !replay)) {
            score.ifPresent(state::checkPlateau);
        }
        boolean saving = (clock.now() >= nextCheckpoint || learner.edges() - savedEdges >= MAX_UNSAVED_EDGES)
                && savedStep != step;
        if (evaluating || saving || clock.now() >= nextReport || reporter.isBufferFull()) {
            report(RunState.TRAINING);
        }
        if (saving) {
            try {
                save();
            } catch (UncheckedIOException e) {
                LOG.warn("{}; training goes on, and the checkpoint of step {} is safe", e.getMessage(), savedStep);
            }
            nextCheckpoint = clock.now() + seconds(settings.intervals().checkpoint());
            savedEdges = learner.edges();
        }
        return saving;
    }

    /**
     * Saves the run, and only then scores its model, so that nothing is lost if the scoring is cut short. After a stop only
     * a sample is scored, for a few seconds, and a further stop ends it at once.
     */
    public Trainer.Scoring finish(RunState ending) {
        report(RunState.TRAINING);
        save();
        StopSignal stop = job.cluster().stop();
        Trainer.Scoring scoring;
        if (stop.requested()) {
            double deadline = clock.now() + SECONDS_TO_SCORE_AFTER_STOP;
            LOG.info(
                    "saved the model and a checkpoint at step {}; scoring for up to {} s, which a second stop skips",
                    savedStep,
                    SECONDS_TO_SCORE_AFTER_STOP);
            scoring = evaluate(false, () -> stop.insisted() || clock.now() > deadline);
        } else {
            scoring = evaluate(true, stop::requested);
        }
        if (scoring == Trainer.Scoring.SKIPPED) {
            publishModels();
        }
        report(ending);
        // Again, since the evaluation may have found a new best model.
        save();
        return scoring;
    }

    private void save() {
        job.folder().save(state);
        savedStep = state.progress().step();
        reporter.onCheckpoint();
        job.folder().saveModels(state, job.engine());
    }

    private Trainer.Scoring evaluate(boolean whole, BooleanSupplier cancelled) {
        if (evaluatedStep == state.progress().step() && !(whole && heldOut.samples())) {
            return lastScoring;
        }
        double start = clock.now();
        try {
            List<Prediction> predictions = heldOut.predict(job, state.model(), whole, cancelled);
            onValidMetrics(heldOut.report(predictions, whole, state.progress(), reporter, learner.diagnostics));
            learner.diagnostics.onOutput(null);
            lastScoring = whole || !heldOut.samples() ? Trainer.Scoring.DONE : Trainer.Scoring.SAMPLED;
        } catch (NotANumberException e) {
            learner.diagnostics.onOutput(e.getMessage());
            lastScoring = Trainer.Scoring.NOT_A_NUMBER;
        } catch (CancellationException e) {
            return Trainer.Scoring.SKIPPED;
        }
        publishModels();
        evaluatedStep = state.progress().step();
        // The untrained model's evaluation comes before training starts, so it takes nothing from a short budget.
        // It also pays for the JIT compiler's warm-up, so it would say little about the cost of the next.
        if (evaluatedStep == 0) {
            clock.set(start);
        }
        nextEvaluation = clock.now() + evaluationGap(clock.now() - start);
        return lastScoring;
    }

    private void onValidMetrics(Map<Metric, Estimate> valid) {
        Optional.ofNullable(valid.get(Metric.SOLVED)).ifPresent(learner.diagnostics::onSolved);
        Estimate accuracy = valid.get(Metric.ACCURACY);
        if (accuracy != null) {
            score = OptionalDouble.of(HeldOutEvaluation.score(valid));
            state.keepIfBest(score.getAsDouble());
            learner.diagnostics.onEvaluation(accuracy);
        }
    }

    private void publishModels() {
        reporter.model(ModelKind.LATEST, state.latestModel(job.engine()).bytes(), 0);
        state.bestModel(job.engine()).ifPresent(best -> reporter.model(ModelKind.BEST, best.bytes(), 0));
    }

    private double evaluationGap(double cost) {
        Duration asked = job.settings().intervals().evaluate();
        Duration time = job.settings().budget().time();
        double gap = time == null ? EVALUATION_GAP : Math.min(EVALUATION_GAP, seconds(time) / POINTS_WANTED);
        return asked == null ? Math.max(gap, 9 * cost) : seconds(asked);
    }

    private void report(RunState now) {
        reporter.status(state.progress(), now, feed.lag(), learner.diagnostics.warnings());
        reporter.send(
                state.progress(),
                learner.takeValues(state.progress()),
                job.folder().oldestStep());

        nextReport = clock.now() + REPORT_SECONDS;
    }

    private static double seconds(Duration duration) {
        return duration.toMillis() / 1e3;
    }

    @Override
    public void close() {
        reporter.close();
    }
}
