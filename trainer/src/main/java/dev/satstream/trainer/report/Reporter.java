package dev.satstream.trainer.report;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.core.Split;
import dev.satstream.core.score.Prediction;
import dev.satstream.core.score.VariableProbabilities;
import dev.satstream.kafka.ClaimedWriter;
import dev.satstream.kafka.Claims;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.RecordCodec;
import dev.satstream.kafka.TopicConfig;
import dev.satstream.kafka.Topics;
import dev.satstream.schemas.DeadLetters;
import dev.satstream.schemas.InstanceRecords;
import dev.satstream.schemas.ModelKind;
import dev.satstream.schemas.RunState;
import dev.satstream.schemas.avro.ClaimRecord;
import dev.satstream.schemas.avro.DeadLetterRecord;
import dev.satstream.schemas.avro.ModelRecord;
import dev.satstream.schemas.avro.PredictionRecord;
import dev.satstream.schemas.avro.RunRecord;
import dev.satstream.schemas.avro.StepRecord;
import dev.satstream.trainer.checkpoint.Progress;
import dev.satstream.trainer.checkpoint.RunFolder;
import dev.satstream.trainer.checkpoint.RunIdentity;
import dev.satstream.trainer.checkpoint.TrainingState;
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
public final class Reporter implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Reporter.class);
    private static final String LINEAGE = "lineage";
    private static final int MAX_WARNINGS = 10;
    // Room for what a model's record has beside the file.
    private static final int RECORD_FIELDS = 512;

    private final RecordCodec codec;
    private final String run;
    private final ClaimedWriter writer;
    private final long resumedStep;
    private final List<ProducerRecord<String, byte[]>> unsent = new ArrayList<>();
    private final List<String> topics;
    private final Map<String, String> settings;
    private final int maxModelBytes;
    private long warnings;
    private boolean hasWarnedOfSize;
    private @Nullable Long checkpointTime;
    private long statusTime = System.currentTimeMillis();
    private long statusInstances;

    public Reporter(Cluster cluster, List<String> topics, Map<String, String> settings, TrainingState state) {
        this.topics = topics;
        codec = cluster.codec();
        maxModelBytes = maxModelBytes(cluster);
        run = state.identity().run();
        this.settings = settings;
        resumedStep = state.progress().step();
        statusInstances = state.progress().instances();
        writer = new ClaimedWriter(
                cluster, key(run), Map.of(LINEAGE, state.identity().lineage()), claims -> {
                    requireSameRun(claims, state);
                    requireCurrent(claims.get(key(state.identity().run())), state);
                });
        // At once, so that the points which this attempt rolls back are withdrawn before it takes a step.
        send(state.progress(), Map.of(), 0);
    }

    public static String key(String run) {
        return "run/" + run;
    }

    /** Refuses to start from nothing under a name that the cluster already knows. */
    public static void requireUnused(Cluster cluster, String run, RunFolder folder) {
        BadSettingException.require(
                !Claims.read(cluster, key(run)::equals).containsKey(key(run)),
                "this cluster already has a run named '" + run + "', but " + folder.path()
                        + " holds no checkpoint of it; give that run's home folder, or choose another name",
                Setting.HOME,
                Setting.NAME);
    }

    /** Refuses to take over another run of the same name. */
    public static void requireSameRun(Map<String, ClaimRecord> claims, TrainingState state) {
        ClaimRecord claim = claims.get(key(state.identity().run()));
        BadSettingException.require(
                claim == null || isSameRun(claim, state.identity()),
                "this cluster has another run named '" + state.identity().run() + "'; choose another name",
                Setting.NAME);
    }

    public static boolean isSameRun(ClaimRecord claim, RunIdentity identity) {
        return identity.lineage().equals(claim.getSettings().get(LINEAGE));
    }

    private static void requireCurrent(@Nullable ClaimRecord claim, TrainingState state) {
        if (claim != null && state.progress().step() < claim.getProgress()) {
            throw new BadSettingException(
                    "these checkpoints of '"
                            + state.identity().run()
                            + "' are a stale copy: they end at step "
                            + state.progress().step() + " and the run is past "
                            + claim.getProgress() + "; give the home folder that it last ran in",
                    Setting.HOME);
        }
    }

    /** The largest file that the models topic takes. */
    public static int maxModelBytes(Cluster cluster) {
        return TopicConfig.of(cluster, Topics.MODELS.name()).maxRecordBytes() - RECORD_FIELDS;
    }

    /** A file too large for a record stays on disk only. */
    public void model(ModelKind kind, byte[] file, long position) {
        if (file.length > maxModelBytes && !hasWarnedOfSize) {
            hasWarnedOfSize = true;
            LOG.warn(
                    "the model takes {} bytes and {} takes {}, so it is only on disk and cannot be served",
                    file.length,
                    Topics.MODELS.name(),
                    maxModelBytes);
        } else if (file.length <= maxModelBytes) {
            unsent.add(codec.record(
                    Topics.MODELS.name(),
                    null,
                    kind.keyOf(run),
                    ModelRecord.newBuilder()
                            .setRun(run)
                            .setKind(kind.key())
                            .setFile(ByteBuffer.wrap(file))
                            .setPosition(position)
                            .build()));
        }
    }

    public void onCheckpoint() {
        checkpointTime = System.currentTimeMillis();
    }

    public void status(Progress at, RunState state, OptionalLong lag, List<String> diagnostics) {
        long now = System.currentTimeMillis();
        Map<String, String> shown = new TreeMap<>(settings);
        shown.put("source", String.join("; ", at.sources()));
        RunRecord status = RunRecord.newBuilder()
                .setRun(run)
                .setState(state.key())
                .setTime(now)
                .setStep(at.step())
                .setInstances(at.instances())
                .setTopics(topics)
                .setSettings(shown)
                .setRate(1e3 * (at.instances() - statusInstances) / (double) Math.max(1, now - statusTime))
                .setLag(lag.isPresent() ? lag.getAsLong() : null)
                .setDeadLetters(at.deadLetters())
                .setCheckpointTime(checkpointTime)
                .setWarnings(diagnostics)
                .build();
        statusTime = now;
        statusInstances = at.instances();
        unsent.add(codec.record(Topics.RUNS.name(), null, run, status));
    }

    public void deadLetter(DeadLetterRecord letter) {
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

    /** The sample is how many formulas of the split this step predicts, or 0 for all. */
    public void prediction(Progress at, String dataset, Split split, String id, int sample, Prediction prediction) {
        VariableProbabilities core = prediction.core();
        unsent.add(codec.record(
                Topics.PREDICTIONS.name(),
                null,
                run,
                PredictionRecord.newBuilder()
                        .setRun(run)
                        .setStep(at.step())
                        .setInstances(at.instances())
                        .setSeconds(at.seconds())
                        .setAttempt(writer.attempt())
                        .setResumedStep(resumedStep)
                        .setDataset(dataset)
                        .setSplit(split.key())
                        .setId(id)
                        .setSample(sample == 0 ? null : sample)
                        .setSatProbability(prediction.satProbability())
                        .setAssignment(InstanceRecords.values(prediction.assignment()))
                        .setCoreProbabilities(core == null ? null : core.toList())
                        .build()));
    }

    /** Commits a step record and all that has gathered since the last one. */
    public void send(Progress at, Map<String, Double> values, long settledStep) {
        unsent.add(codec.record(
                Topics.STEPS.name(),
                null,
                run,
                StepRecord.newBuilder()
                        .setRun(run)
                        .setStep(at.step())
                        .setInstances(at.instances())
                        .setSeconds(at.seconds())
                        .setAttempt(writer.attempt())
                        .setResumedStep(resumedStep)
                        .setSettledStep(settledStep)
                        .setValues(values)
                        .build()));
        writer.commit(unsent, Math.max(settledStep, writer.progress()));
        unsent.clear();
    }

    @Override
    public void close() {
        writer.close();
    }
}
