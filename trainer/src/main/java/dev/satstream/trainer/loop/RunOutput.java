package dev.satstream.trainer.loop;

import dev.satstream.core.Background;
import dev.satstream.schemas.ModelKind;
import dev.satstream.schemas.RunState;
import dev.satstream.trainer.checkpoint.Progress;
import dev.satstream.trainer.checkpoint.TrainingState;
import dev.satstream.trainer.report.Reporter;
import dev.satstream.trainer.report.StepStatistics;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/**
 * Writes a run's reports and checkpoints, in order, on a thread of its own. What it is given must not change afterwards.
 *
 * <p>A checkpoint always follows the report that covers it. After a crash the run goes back to the checkpoint, whose
 * offsets match its weights, and tells the evaluator to drop the points that came later.
 */
final class RunOutput implements AutoCloseable {
    private final Executor thread = new ThreadPoolExecutor(
            0, 1, 5, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), Background.daemons("output"));
    private final Trainer.Job job;
    private final Reporter reporter;
    // After a failure nothing more is written.
    private CompletableFuture<Void> written = CompletableFuture.completedFuture(null);
    private CompletableFuture<Void> lastReport = written;
    private long savedStep;

    /** Takes the run's claim, which fences the trainer that reported for it before. */
    RunOutput(Trainer.Job job, TrainingState state) {
        this.job = job;
        savedStep = state.progress().step();
        Map<String, String> shown = job.settings().shown();
        shown.putAll(job.streamSettings());
        shown.putAll(state.identity().settings());
        reporter = new Reporter(job.cluster(), job.settings().feed().topics(), shown, state);
    }

    /** What this adds goes out with the next report. */
    void add(Consumer<Reporter> records) {
        written = written.thenRunAsync(() -> records.accept(reporter), thread);
    }

    /** It first waits for the report before, so that a trainer whose cluster is away gets no further ahead of it. */
    void report(Progress at, RunState state, OptionalLong lag, Learner learner) {
        Background.join(lastReport);
        CompletableFuture<StepStatistics> statistics = learner.takeStatistics();
        add(to -> {
            Map<String, Double> values = Background.join(statistics).values(at);
            to.status(at, state, lag, learner.diagnostics.warnings());
            to.send(at, values, job.folder().oldestStep());
        });
        lastReport = written;
    }

    void publishModels(TrainingState snapshot) {
        add(to -> {
            to.model(ModelKind.LATEST, snapshot.latestModel(job.engine()).bytes(), 0);
            snapshot.bestModel(job.engine()).ifPresent(best -> to.model(ModelKind.BEST, best.bytes(), 0));
        });
    }

    /** Along the way a full disk is only a warning, since there may be room again by the end. */
    void save(TrainingState snapshot, boolean isLast) {
        add(to -> {
            try {
                job.folder().save(snapshot);
                savedStep = snapshot.progress().step();
                to.onCheckpoint();
                job.folder().saveModels(snapshot, job.engine());
            } catch (UncheckedIOException e) {
                if (isLast) {
                    throw e;
                }
                LoggerFactory.getLogger(RunOutput.class)
                        .warn("{}; training goes on, and the checkpoint of step {} is safe", e.getMessage(), savedStep);
            }
        });
    }

    /** Throws if a write has failed. */
    void check() {
        Background.check(written);
    }

    void await() {
        Background.join(written);
    }

    @Override
    public void close() {
        Background.awaitQuietly(written, Duration.ofSeconds(15));
        reporter.close();
    }
}
