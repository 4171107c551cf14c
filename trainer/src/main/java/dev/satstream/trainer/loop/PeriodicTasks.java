package dev.satstream.trainer.loop;

import dev.satstream.core.Background;
import dev.satstream.core.BadInputException;
import dev.satstream.core.StopSignal;
import dev.satstream.core.score.Estimate;
import dev.satstream.core.score.Metric;
import dev.satstream.core.score.Prediction;
import dev.satstream.model.tensor.NotANumberException;
import dev.satstream.schemas.ModelKind;
import dev.satstream.schemas.RunState;
import dev.satstream.schemas.avro.DeadLetterRecord;
import dev.satstream.trainer.checkpoint.TrainingState;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Starts what is due between steps: a report, an evaluation or a checkpoint. Each works on a snapshot while the steps go on. Only
 * the first and the last evaluation are waited for, and those that steer a replay.
 */
public final class PeriodicTasks implements AutoCloseable {
    private static final Duration REPORT_EVERY = Duration.ofSeconds(2);
    private static final double EVALUATION_GAP = 10;
    // An evaluation takes about half of the machine while it runs, so this leaves nine tenths to the training.
    private static final int GAP_PER_EVALUATION_SECOND = 4;
    private static final int POINTS_WANTED = 20;
    private static final int SECONDS_TO_SCORE_AFTER_STOP = 10;
    private static final int MAX_UNREPORTED_LETTERS = 512;
    // A fast trainer checkpoints early, once it has read a tenth of what retention keeps, so that a resume finds what
    // it needs.
    private static final int RETAINED_BYTES_PER_UNSAVED_EDGE = 25;

    /** The predictions of a snapshot, and its metrics on valid. */
    private record Scores(List<Prediction> predictions, Map<Metric, Estimate> valid) {}

    private record Evaluation(TrainingState of, boolean whole, double began, CompletableFuture<Scores> scores) {}

    private final StopSignal closing = new StopSignal();
    private final Trainer.Job job;
    private final TrainingState state;
    private final Learner learner;
    private final Supplier<OptionalLong> lag;
    private final HeldOutEvaluation heldOut;
    private final RunClock clock;
    private final long maxUnsavedEdges;
    private final RunOutput output;

    private @Nullable Evaluation evaluation;
    private OptionalDouble score = OptionalDouble.empty();
    private Trainer.Scoring lastScoring = Trainer.Scoring.SKIPPED;
    private long evaluatedStep = -1;
    private long savedStep;
    private long savedEdges;
    private int unreportedLetters;
    private String lastRefusal = "";
    private double nextReport;
    private double nextEvaluation;
    private double nextCheckpoint;

    /** Takes the run's claim, which fences the trainer that reported for it before. */
    public PeriodicTasks(
            Trainer.Job job,
            TrainingState state,
            Learner learner,
            Supplier<OptionalLong> lag,
            HeldOutEvaluation heldOut,
            RunClock clock) {
        this.job = job;
        this.state = state;
        this.learner = learner;
        this.lag = lag;
        this.heldOut = heldOut;
        this.clock = clock;
        savedStep = state.progress().step();
        maxUnsavedEdges = job.settings().feed().retainedBytes(job.cluster()).orElse(Long.MAX_VALUE)
                / RETAINED_BYTES_PER_UNSAVED_EDGE;
        nextCheckpoint = clock.now() + seconds(job.settings().intervals().checkpoint());
        // A new run is evaluated at step 0. A resumed one trains before its next evaluation.
        nextEvaluation = savedStep == 0 ? 0 : clock.now() + evaluationGap(0);
        output = new RunOutput(job, state);
    }

    void onDeadLetter(DeadLetterRecord letter) {
        unreportedLetters++;
        lastRefusal = letter.getCause();
        output.add(reporter -> reporter.deadLetter(letter));
    }

    /** Returns whether it began a checkpoint. A stop cuts an evaluation short, and the caller must then take no further step. */
    public boolean runDue() {
        output.check();
        long step = state.progress().step();
        TrainSettings settings = job.settings();
        StopSignal stop = job.cluster().stop();
        boolean replay = settings.feed().replay() != null;
        // A replay checks for a plateau after each epoch and never by the clock, so that it can be reproduced.
        boolean epochEnded = replay
                && settings.optimizer().watchesValid()
                && state.progress().cursor().epoch() > state.plateau().epoch();
        boolean isDue = evaluation == null && clock.now() >= nextEvaluation && evaluatedStep != step;
        boolean scored = false;
        if (epochEnded || (isDue && step == 0)) {
            if (evaluateNow(false, stop::requested) == Trainer.Scoring.SKIPPED) {
                return false;
            }
            scored = true;
        } else if (isDue) {
            begin(false, stop::requested, (predicted, formulas) -> {});
        } else if (evaluation != null && evaluation.scores.isDone()) {
            scored = conclude(evaluation) != Trainer.Scoring.SKIPPED;
        }
        if (epochEnded || (scored && !replay)) {
            score.ifPresent(state::checkPlateau);
        }
        boolean saving =
                (clock.now() >= nextCheckpoint || learner.edges() - savedEdges >= maxUnsavedEdges) && savedStep != step;
        if (scored || saving || clock.now() >= nextReport || unreportedLetters >= MAX_UNREPORTED_LETTERS) {
            report(RunState.TRAINING);
        }
        if (saving) {
            output.save(state.snapshot(), false);
            savedStep = step;
            savedEdges = learner.edges();
            nextCheckpoint = clock.now() + seconds(settings.intervals().checkpoint());
        }
        return saving;
    }

    /**
     * Saves the run, and only then scores its model, so that nothing is lost if the scoring is cut short. After a stop only
     * a sample is scored, for a few seconds, and a further stop ends it at once.
     */
    public Trainer.Scoring finish(RunState ending) {
        saveNow(RunState.TRAINING);
        StopSignal stop = job.cluster().stop();
        Trainer.Scoring scoring;
        if (stop.requested()) {
            double deadline = clock.now() + SECONDS_TO_SCORE_AFTER_STOP;
            LoggerFactory.getLogger(PeriodicTasks.class)
                    .info(
                            "saved the model and a checkpoint at step {}; scoring for up to {} s, which a second stop skips",
                            state.progress().step(),
                            SECONDS_TO_SCORE_AFTER_STOP);
            scoring = evaluateNow(false, () -> stop.insisted() || clock.now() > deadline);
        } else {
            scoring = evaluateNow(true, stop::requested);
        }
        if (scoring == Trainer.Scoring.SKIPPED) {
            output.publishModels(state.snapshot());
        }
        // Again, since the evaluation may have found a new best model. A run is not finished while it lacks its last
        // scores.
        saveNow(stop.requested() && scoring != Trainer.Scoring.DONE ? RunState.STOPPED : ending);
        return scoring;
    }

    /** Ends a run that has trained on nothing. An untrained model must not pass for a result, so none is saved. */
    BadInputException giveUp() {
        report(RunState.STOPPED);
        output.await();
        long letters = state.progress().deadLetters();
        return new BadInputException("run '" + job.settings().run() + "' has trained on nothing, since "
                + (letters == 0
                        ? "no formula came from " + job.settings().feed().describe() + " within its budget"
                        : "all " + letters + " records went to the dead letters; the last one: " + lastRefusal));
    }

    private void saveNow(RunState now) {
        report(now);
        output.save(state.snapshot(), true);
        output.await();
    }

    /** For a shared run, whose newcomers start from it. The position is that in the weights topic. */
    public void publishCheckpoint(long position) {
        TrainingState snapshot = state.snapshot();
        output.add(reporter -> {
            reporter.model(ModelKind.CHECKPOINT, snapshot.checkpoint(), position);
            reporter.send(snapshot.progress(), Map.of(), 0);
        });
        output.await();
    }

    /** Evaluates the present step, after any earlier one that is under way. */
    private Trainer.Scoring evaluateNow(boolean whole, BooleanSupplier cancelled) {
        if (evaluation != null) {
            conclude(evaluation);
        }
        boolean isKnown = evaluatedStep == state.progress().step() && !(whole && heldOut.samples());
        return isKnown
                ? lastScoring
                : conclude(begin(whole, cancelled, job.listener().onEvaluation()));
    }

    private Evaluation begin(boolean whole, BooleanSupplier cancelled, BiConsumer<Integer, Integer> onProgress) {
        TrainingState snapshot = state.snapshot();
        evaluation = new Evaluation(snapshot, whole, clock.now(), Background.supply("evaluation", () -> {
            List<Prediction> predictions = heldOut.predict(
                    job.engine(),
                    snapshot.model(),
                    whole,
                    () -> closing.requested() || cancelled.getAsBoolean(),
                    onProgress);
            return new Scores(predictions, heldOut.onValid(predictions, whole, learner.diagnostics));
        }));
        return evaluation;
    }

    /** Waits for an evaluation, and takes in its result. The run reports meanwhile, so that nobody takes it for dead. */
    private Trainer.Scoring conclude(Evaluation ended) {
        while (!Background.awaitQuietly(ended.scores, REPORT_EVERY)) {
            report(RunState.TRAINING);
        }
        evaluation = null;
        try {
            Scores scores = Background.join(ended.scores);
            output.add(reporter -> heldOut.report(scores.predictions, ended.whole, ended.of.progress(), reporter));
            onValidMetrics(ended.of, scores.valid);
            learner.diagnostics.onOutput(null);
            lastScoring = ended.whole || !heldOut.samples() ? Trainer.Scoring.DONE : Trainer.Scoring.SAMPLED;
        } catch (NotANumberException e) {
            learner.diagnostics.onOutput(e.getMessage());
            lastScoring = Trainer.Scoring.NOT_A_NUMBER;
        } catch (CancellationException e) {
            return Trainer.Scoring.SKIPPED;
        }
        output.publishModels(state.snapshot());
        evaluatedStep = ended.of.progress().step();
        // The untrained model's evaluation comes before training starts, so it takes nothing from a short budget.
        // It also pays for the JIT compiler's warm-up, so it would say little about the cost of the next.
        if (evaluatedStep == 0) {
            clock.set(ended.began);
        }
        nextEvaluation = clock.now() + evaluationGap(clock.now() - ended.began);
        return lastScoring;
    }

    private void onValidMetrics(TrainingState scored, Map<Metric, Estimate> valid) {
        Optional.ofNullable(valid.get(Metric.SOLVED)).ifPresent(learner.diagnostics::onSolved);
        Estimate accuracy = valid.get(Metric.ACCURACY);
        if (accuracy != null) {
            score = OptionalDouble.of(HeldOutEvaluation.score(valid));
            state.keepIfBest(scored, score.getAsDouble());
            learner.diagnostics.onEvaluation(accuracy);
        }
    }

    private double evaluationGap(double cost) {
        Duration asked = job.settings().intervals().evaluate();
        Duration time = job.settings().budget().time();
        double gap = time == null ? EVALUATION_GAP : Math.min(EVALUATION_GAP, seconds(time) / POINTS_WANTED);
        return asked == null ? Math.max(gap, GAP_PER_EVALUATION_SECOND * cost) : seconds(asked);
    }

    private void report(RunState now) {
        output.report(state.progress(), now, lag.get(), learner);
        unreportedLetters = 0;
        nextReport = clock.now() + seconds(REPORT_EVERY);
    }

    private static double seconds(Duration duration) {
        return duration.toMillis() / 1e3;
    }

    @Override
    public void close() {
        closing.request();
        if (evaluation != null) {
            Background.awaitQuietly(evaluation.scores, Duration.ofSeconds(SECONDS_TO_SCORE_AFTER_STOP));
        }
        output.close();
    }
}
