package dev.satstream.trainer.shared;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
import dev.satstream.kafka.ClaimedWriter;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.Sender;
import dev.satstream.kafka.Topics;
import dev.satstream.model.network.Model;
import dev.satstream.model.optimizer.Adam;
import dev.satstream.model.optimizer.OptimizerSettings;
import dev.satstream.model.optimizer.Plateau;
import dev.satstream.schemas.DeadLetters;
import dev.satstream.schemas.RunState;
import dev.satstream.trainer.checkpoint.Progress;
import dev.satstream.trainer.checkpoint.RunIdentity;
import dev.satstream.trainer.checkpoint.TrainingState;
import dev.satstream.trainer.feed.Batch;
import dev.satstream.trainer.feed.GroupFeed;
import dev.satstream.trainer.loop.HeldOutEvaluation;
import dev.satstream.trainer.loop.Learner;
import dev.satstream.trainer.loop.PeriodicTasks;
import dev.satstream.trainer.loop.RunClock;
import dev.satstream.trainer.loop.RunInputs;
import dev.satstream.trainer.loop.Step;
import dev.satstream.trainer.loop.TrainSettings;
import dev.satstream.trainer.loop.Trainer;
import dev.satstream.trainer.report.Reporter;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One of several trainers on a run. It takes a few steps from the common weights on its own partitions, contributes the
 * change to the {@link SharedWeights}, and starts again from the sum of all contributions. None waits for another.
 *
 * <p>The trainer that has partition 0 is the leader. It runs the periodic tasks, so that the curves are one series.
 */
public final class SharedTrainer {
    private static final Logger LOG = LoggerFactory.getLogger(SharedTrainer.class);

    // A quarter of what the weights topic keeps, so that a newcomer can always get from the checkpoint to the end.
    private static final long MAX_UNPUBLISHED_BYTES = 256L << 20;

    private final String member = UUID.randomUUID().toString();
    private final Trainer.Job job;
    private final TrainSettings settings;
    private final SharedWeights shared;
    private final GroupFeed feed;
    private final Sender sender;
    private final HeldOutEvaluation heldOut;
    private final Learner learner;
    private final Adam adam;
    private final Model own;
    private final RunClock clock;
    private @Nullable PeriodicTasks tasks;
    private Trainer.Scoring scoring = Trainer.Scoring.SKIPPED;
    private long updates;
    private long publishedPosition;

    private SharedTrainer(
            Trainer.Job job, SharedWeights shared, GroupFeed feed, Sender sender, HeldOutEvaluation heldOut) {
        this.job = job;
        this.shared = shared;
        this.feed = feed;
        this.sender = sender;
        this.heldOut = heldOut;
        settings = job.settings();
        learner = new Learner(job.engine());
        own = Model.of(settings.model(), shared.state().model().weights());
        adam = new Adam(own.weights().length);
        clock = new RunClock(shared.state().progress());
    }

    /** What never changes in a shared run; empty if it has published no checkpoint. */
    public static Optional<RunIdentity> identityOf(Cluster cluster, String run) {
        return SharedWeights.lastCheckpoint(cluster, run)
                .map(record -> SharedWeights.restore(record).identity());
    }

    /** Joins a run, or starts it, and trains until its budget is spent or the cluster's stop signal is given. */
    public static Trainer.Result train(Trainer.Job job, int syncEvery) {
        TrainSettings settings = job.settings();
        Cluster cluster = job.cluster();
        BadSettingException.require(
                syncEvery >= 1, "there must be at least 1 step between exchanges of weights", Setting.SYNC_EVERY);
        BadSettingException.require(
                settings.feed().replay() == null
                        && settings.feed().sources().size() == 1
                        && !settings.optimizer().watchesValid(),
                "a shared run follows one live topic; it does not go with a replay, a mix of topics, the plateau schedule or early stopping",
                Setting.SHARED);
        int limit = Reporter.maxModelBytes(cluster);
        BadSettingException.require(
                TrainingState.checkpointBytes(settings.start()) < limit,
                "a shared run's checkpoint must fit a record of " + limit + " bytes; make the network smaller",
                Setting.WIDTH,
                Setting.DEPTH);
        RunInputs inputs = RunInputs.await(cluster, settings);
        HeldOutEvaluation heldOut = new HeldOutEvaluation(cluster, inputs.datasets());
        try (SharedWeights shared = new SharedWeights(cluster, settings, inputs)) {
            shared.catchUp();
            LOG.info(
                    "joining run '{}' at step {}",
                    settings.run(),
                    shared.state().progress().step());
            Trainer.Scoring scoring = Trainer.Scoring.SKIPPED;
            try (GroupFeed feed = new GroupFeed(
                            cluster,
                            settings.feed().excluding(heldOut.formulas()),
                            settings.run(),
                            shared.state().progress().cursor());
                    Sender sender = new Sender(cluster)) {
                scoring = new SharedTrainer(job, shared, feed, sender, heldOut).loop(syncEvery);
            } catch (CancellationException e) {
                LOG.warn(
                        "stopped while Kafka or the registry was away; another trainer will take up this one's records");
            }
            return new Trainer.Result(
                    shared.state().progress(), job.folder().saveModels(shared.state(), job.engine()), scoring);
        }
    }

    private Trainer.Scoring loop(int syncEvery) {
        job.listener().onStart().run();
        try {
            while (!job.cluster().stop().requested() && !isBudgetUsed()) {
                round(syncEvery);
                if (!feed.leads()) {
                    stepDown();
                }
                asLeader(feed.leads() && !isBudgetUsed(), leader -> {
                    long unpublished = (shared.position() - publishedPosition) * Float.BYTES * own.weights().length;
                    if (leader.runDue() || unpublished > MAX_UNPUBLISHED_BYTES) {
                        publishCheckpoint(leader);
                    }
                });
                job.listener().onStep().accept(shared.state().progress(), used());
            }
            Ending ending = new Ending(job.cluster(), settings.run(), shared, feed);
            asLeader(isBudgetUsed() ? ending.afterBudget() : ending.afterStop(), leader -> {
                publishCheckpoint(leader);
                scoring = leader.finish(isBudgetUsed() ? RunState.FINISHED : RunState.STOPPED);
                publishCheckpoint(leader);
            });
            return scoring;
        } finally {
            stepDown();
        }
    }

    private OptionalDouble used() {
        return settings.budget().used(shared.state().progress().at(clock.now()), OptionalDouble.empty());
    }

    /** By the weights topic and not by this trainer's clock, so that all agree on it. */
    private boolean isBudgetUsed() {
        return settings.budget()
                        .used(shared.state().progress(), OptionalDouble.empty())
                        .orElse(0)
                >= 1;
    }

    private void round(int steps) {
        Progress common = shared.state().progress();
        System.arraycopy(shared.state().model().weights(), 0, own.weights(), 0, own.weights().length);
        Progress done = Progress.start(feed.cursor());
        for (int step = 0; step < steps && !job.cluster().stop().requested(); step++) {
            Progress now = common.plus(done).at(clock.now());
            int room =
                    settings.budget().room(now.instances(), settings.optimizer().batchSize());
            if (room <= 0) {
                break;
            }
            Batch batch = feed.next(room);
            batch.rejects().forEach(letter -> sender.send(Topics.DEAD_LETTERS.name(), DeadLetters.key(letter), letter));
            // A newcomer's Adam has no moments yet, so it warms up again.
            double rate = settings.budget().rate(settings.optimizer(), Plateau.START, now, OptionalDouble.empty())
                    * OptimizerSettings.warmUp(updates)
                    / OptimizerSettings.warmUp(now.step());
            Progress work = learner.step(
                    own,
                    Step.prepare(job, batch, feed.cursor()),
                    rate,
                    Rng.combine(settings.seed(), now.step()),
                    gradient -> settings.optimizer().update(job.engine(), adam, own, gradient, rate, updates + 1));
            done = done.plus(work);
            if (batch.examples().isEmpty()) {
                break;
            }
            updates += 1 - work.skippedSteps();
        }
        // Even an empty contribution tells the others that the time is up.
        if (done.cursor().ranges().isEmpty() && used().orElse(0) < 1) {
            shared.catchUp();
        } else {
            shared.contribute(sender, member, done.at(clock.now()), own.weights(), feed.share());
        }
        feed.syncTo(shared.state().progress().cursor());
        // Each trainer adopts the most advanced clock, so that all reach a time limit together.
        if (tasks == null && shared.state().progress().seconds() > clock.now()) {
            clock.set(shared.state().progress().seconds());
        }
    }

    private void asLeader(boolean leads, Consumer<PeriodicTasks> work) {
        if (!leads) {
            return;
        }
        try {
            if (tasks == null) {
                shared.adoptBest();
                shared.catchUp();
                feed.syncTo(shared.state().progress().cursor());
                tasks = new PeriodicTasks(job, shared.state(), learner, feed::lag, heldOut, clock);
            }
            work.accept(tasks);
        } catch (ClaimedWriter.FencedException e) {
            LOG.info("another trainer now reports for run '{}'", settings.run());
            stepDown();
        }
    }

    private void publishCheckpoint(PeriodicTasks leader) {
        leader.publishCheckpoint(shared.position());
        publishedPosition = shared.position();
    }

    private void stepDown() {
        if (tasks != null) {
            tasks.close();
            tasks = null;
        }
    }
}
