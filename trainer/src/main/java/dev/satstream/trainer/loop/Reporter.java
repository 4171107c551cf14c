package dev.satstream.trainer.loop;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Split;
import dev.satstream.core.score.Prediction;
import dev.satstream.kafka.ClaimedWriter;
import dev.satstream.kafka.Claims;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.RecordCodec;
import dev.satstream.kafka.Topics;
import dev.satstream.schemas.DeadLetters;
import dev.satstream.schemas.InstanceRecords;
import dev.satstream.schemas.RunState;
import dev.satstream.schemas.avro.ClaimRecord;
import dev.satstream.schemas.avro.DeadLetterRecord;
import dev.satstream.schemas.avro.ModelRecord;
import dev.satstream.schemas.avro.PredictionRecord;
import dev.satstream.schemas.avro.RunRecord;
import dev.satstream.schemas.avro.StepRecord;
import dev.satstream.schemas.registry.WireFormat;
import dev.satstream.trainer.feed.FeedSettings;
import dev.satstream.trainer.model.ModelKind;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes a run's steps, predictions and dead letters. Holding the run's claim fences any other trainer of that name. */
final class Reporter implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Reporter.class);
    private static final String LINEAGE = "lineage";
    private static final int MAX_WARNINGS = 10;

    private final RecordCodec codec;
    private final String run;
    private final ClaimedWriter writer;
    private final long resumedStep;
    private final List<ProducerRecord<String, byte[]>> unsent = new ArrayList<>();
    private final TrainSettings settings;
    private final Map<String, String> fixed;
    private long warnings;
    private @Nullable Long checkpointTime;
    private long statusTime = System.currentTimeMillis();
    private long statusInstances;

    Reporter(Cluster cluster, TrainSettings settings, Checkpoint state) {
        this.settings = settings;
        codec = cluster.codec();
        run = state.identity.run();
        fixed = state.identity.settings();
        resumedStep = state.progress.step();
        statusInstances = state.progress.instances();
        writer = new ClaimedWriter(cluster, key(run), Map.of(LINEAGE, state.identity.lineage()), claims -> {
            admit(claims, state);
            requireCurrent(claims.get(key(state.identity.run())), state);
        });
        // At once, so that the points which this attempt rolls back are withdrawn before it takes a step.
        send(state.progress, Map.of(), 0);
    }

    private static String key(String run) {
        return "run/" + run;
    }

    /** Refuses to start from nothing under a name that the cluster already knows. */
    static void requireUnused(Cluster cluster, String run, RunFolder folder) {
        BadInputException.require(
                !Claims.read(cluster).containsKey(key(run)),
                "this cluster already has a run named '" + run + "', but " + folder.path()
                        + " holds no checkpoint of it; give that run's --home, or choose another --name");
    }

    /** Refuses to take over another run of the same name. */
    static void admit(Map<String, ClaimRecord> claims, Checkpoint state) {
        ClaimRecord claim = claims.get(key(state.identity.run()));
        BadInputException.require(
                claim == null
                        || state.identity.lineage().equals(claim.getSettings().get(LINEAGE)),
                "this cluster has another run named '" + state.identity.run() + "'; choose another --name");
    }

    private static void requireCurrent(@Nullable ClaimRecord claim, Checkpoint state) {
        if (claim != null && state.progress.step() < claim.getProgress()) {
            throw new BadInputException("these checkpoints of '" + state.identity.run()
                    + "' are a stale copy: they end at step " + state.progress.step() + " and the run is past "
                    + claim.getProgress() + "; give the --home that it last ran in");
        }
    }

    /** A file too large for a record stays on disk only. */
    void model(ModelKind kind, byte[] file, long position) {
        if (file.length <= Topics.MAX_RECORD_BYTES) {
            unsent.add(codec.record(
                    Topics.MODELS.name(),
                    null,
                    kind.keyOf(run),
                    new ModelRecord(WireFormat.VERSION, run, kind.key(), ByteBuffer.wrap(file), position)));
        }
    }

    void onCheckpoint() {
        checkpointTime = System.currentTimeMillis();
    }

    void status(Progress at, RunState state, OptionalLong lag, List<String> diagnosis) {
        long now = System.currentTimeMillis();
        Map<String, String> shown = new TreeMap<>(fixed);
        shown.put("source", String.join("; ", at.sources()));
        RunRecord status = new RunRecord(
                WireFormat.VERSION,
                run,
                state.key(),
                now,
                at.step(),
                at.instances(),
                settings.feed().sources().stream()
                        .map(FeedSettings.Source::topic)
                        .toList(),
                shown,
                1e3 * (at.instances() - statusInstances) / (double) Math.max(1, now - statusTime),
                lag.isPresent() ? lag.getAsLong() : null,
                at.deadLetters(),
                checkpointTime,
                diagnosis);
        statusTime = now;
        statusInstances = at.instances();
        unsent.add(codec.record(Topics.RUNS.name(), null, run, status));
    }

    void deadLetter(DeadLetterRecord letter) {
        // The first few, and then ever more rarely.
        if (++warnings <= MAX_WARNINGS || Long.bitCount(warnings) == 1) {
            LOG.warn(
                    "{} goes to {} (number {}): {}",
                    DeadLetters.place(letter),
                    Topics.DEAD_LETTERS.name(),
                    warnings,
                    letter.getCause());
        }
        unsent.add(codec.record(Topics.DEAD_LETTERS.name(), null, DeadLetters.key(letter), letter));
    }

    void prediction(Progress at, String dataset, Split split, String id, Prediction prediction) {
        unsent.add(codec.record(
                Topics.PREDICTIONS.name(),
                null,
                run,
                new PredictionRecord(
                        WireFormat.VERSION,
                        run,
                        at.step(),
                        at.instances(),
                        at.seconds(),
                        writer.attempt(),
                        resumedStep,
                        dataset,
                        split.key(),
                        id,
                        prediction.satProbability(),
                        InstanceRecords.values(prediction.assignment()))));
    }

    boolean isCrowded() {
        return unsent.size() >= 512;
    }

    /** Commits a step record and all that has gathered since the last one. */
    void send(Progress at, Map<String, Double> values, long settledStep) {
        unsent.add(codec.record(
                Topics.STEPS.name(),
                null,
                run,
                new StepRecord(
                        WireFormat.VERSION,
                        run,
                        at.step(),
                        at.instances(),
                        at.seconds(),
                        writer.attempt(),
                        resumedStep,
                        settledStep,
                        values)));
        writer.commit(unsent, Math.max(settledStep, writer.progress()));
        unsent.clear();
    }

    @Override
    public void close() {
        writer.close();
    }
}
