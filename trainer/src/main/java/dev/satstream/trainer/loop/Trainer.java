package dev.satstream.trainer.loop;

import dev.satstream.core.Rng;
import dev.satstream.kafka.Cluster;
import dev.satstream.model.file.ModelFile;
import dev.satstream.model.optimizer.OptimizerSettings;
import dev.satstream.model.tensor.Engine;
import dev.satstream.schemas.RunState;
import dev.satstream.trainer.checkpoint.Progress;
import dev.satstream.trainer.checkpoint.RunFolder;
import dev.satstream.trainer.checkpoint.TrainingState;
import dev.satstream.trainer.feed.Feed;
import dev.satstream.trainer.report.Reporter;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The online loop of a run with one trainer: take a batch, step, and run the periodic tasks that are due. */
public final class Trainer {
    private static final Logger LOG = LoggerFactory.getLogger(Trainer.class);

    private Trainer() {}

    /**
     * Is told of a run's progress.
     *
     * @param onStart once the run's settings have been accepted, and before its first step
     * @param onStep after each step, with the share of the run that is done; that is empty for an endless run
     * @param onEvaluation from any thread, with how many formulas of how many have been predicted
     */
    public record Listener(
            Runnable onStart, BiConsumer<Progress, OptionalDouble> onStep, BiConsumer<Integer, Integer> onEvaluation) {
        public static Listener ofSteps(BiConsumer<Progress, OptionalDouble> onStep) {
            return new Listener(() -> {}, onStep, (predicted, formulas) -> {});
        }

        public Listener andAfterEachStep(Runnable more) {
            return new Listener(onStart, onStep.andThen((progress, share) -> more.run()), onEvaluation);
        }
    }

    /** Whether the final model's predictions went to the evaluator. */
    public enum Scoring {
        DONE,
        /** After a stop, a large split is scored on its sample. */
        SAMPLED,
        /** A stop cut the evaluation short, or another trainer of the run does it. */
        SKIPPED,
        /** The model's output is not finite. */
        NOT_A_NUMBER
    }

    /**
     * A run, and all that it is trained with.
     *
     * @param streamSettings those of its producer, where they are known, for the dashboard
     */
    public record Job(
            Cluster cluster,
            Engine engine,
            TrainSettings settings,
            RunFolder folder,
            Map<String, String> streamSettings,
            Listener listener) {
        public Job(Cluster cluster, Engine engine, TrainSettings settings, RunFolder folder, Listener listener) {
            this(cluster, engine, settings, folder, Map.of(), listener);
        }

        public Job with(Listener other) {
            return new Job(cluster, engine, settings, folder, streamSettings, other);
        }
    }

    /** The counters and the model at the end of training. */
    public record Result(Progress progress, ModelFile model, Scoring scoring) {}

    /** Starts or resumes a run, and trains until its budget is spent or the cluster's stop signal is given. */
    public static Result train(Job job) {
        TrainSettings settings = job.settings();
        Optional<TrainingState> stored = job.folder().load();
        stored.ifPresentOrElse(
                state -> settings.requireSame(state.identity().settings(), settings.fixed()),
                () -> Reporter.requireUnused(job.cluster(), settings.run(), job.folder()));
        RunInputs inputs = RunInputs.await(job.cluster(), settings);
        stored.ifPresent(inputs::requireSame);
        TrainingState state = stored.orElseGet(
                () -> inputs.fresh(job.cluster(), settings, UUID.randomUUID().toString(), settings.fixed()));
        if (stored.isPresent()) {
            LOG.info(
                    "resuming run '{}' from step {}, after {} formulas",
                    settings.run(),
                    state.progress().step(),
                    state.progress().instances());
        } else {
            // Saved before the run is claimed, so that a known run always has a checkpoint.
            job.folder().save(state);
        }
        HeldOutEvaluation heldOut = new HeldOutEvaluation(job.cluster(), inputs.datasets());
        Scoring scoring = Scoring.SKIPPED;
        try (Feed feed = settings.feed()
                        .excluding(heldOut.formulas())
                        .open(
                                job.cluster(),
                                settings.run(),
                                settings.seed(),
                                state.progress().cursor());
                Prefetcher batches = new Prefetcher(job, feed, state.progress())) {
            scoring = loop(job, state, feed, batches, heldOut);
        } catch (CancellationException e) {
            LOG.warn(
                    "stopped while waiting for Kafka or the registry: the model is kept, and the run will resume from its last checkpoint");
        }
        return new Result(state.progress(), job.folder().saveModels(state, job.engine()), scoring);
    }

    private static Scoring loop(
            Job job, TrainingState state, Feed feed, Prefetcher batches, HeldOutEvaluation heldOut) {
        TrainSettings settings = job.settings();
        OptimizerSettings optimizer = settings.optimizer();
        Supplier<OptionalDouble> share = () -> settings.budget().used(state.progress(), batches.replayed());
        BooleanSupplier budgetUsed =
                () -> share.get().orElse(0) >= 1 || state.plateau().shouldStopEarly(optimizer.patience());
        if (state.progress().step() > 0 && budgetUsed.getAsBoolean()) {
            LOG.info("run '{}' has already spent its budget; raise it to train further", settings.run());
        }
        Learner learner = new Learner(job.engine());
        RunClock clock = new RunClock(state.progress());
        try (PeriodicTasks tasks = new PeriodicTasks(job, state, learner, batches::lag, heldOut, clock)) {
            job.listener().onStart().run();
            while (!job.cluster().stop().requested() && !budgetUsed.getAsBoolean()) {
                tasks.runDue();
                if (job.cluster().stop().requested()) {
                    break;
                }
                if (state.plateau().shouldStopEarly(optimizer.patience())) {
                    LOG.info(
                            "stopping early: {} checks on valid have brought no gain",
                            state.plateau().stale());
                    break;
                }
                Progress before = state.progress();
                double rate = settings.budget().rate(optimizer, state.plateau(), before, batches.replayed());
                Optional<Step> step = batches.next();
                step.ifPresent(next -> next.batch().rejects().forEach(tasks::onDeadLetter));
                // With no batch only the time goes on.
                Progress work = step.map(next -> learner.step(
                                state.model(),
                                next,
                                rate,
                                Rng.combine(settings.seed(), before.step()),
                                gradient -> state.update(job.engine(), gradient, rate, optimizer)))
                        .orElseGet(() -> Progress.start(before.cursor()));
                state.advance(work, clock.now());
                feed.onTrained(work.cursor());
                job.listener().onStep().accept(state.progress(), share.get());
            }
            if (state.progress().instances() == 0 && !job.cluster().stop().requested()) {
                throw tasks.giveUp();
            }
            return tasks.finish(budgetUsed.getAsBoolean() ? RunState.FINISHED : RunState.STOPPED);
        }
    }
}
