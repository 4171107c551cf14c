package dev.satstream.trainer.loop;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Split;
import dev.satstream.core.score.Prediction;
import dev.satstream.schemas.DeadLetters;
import dev.satstream.schemas.InstanceRecords;
import dev.satstream.schemas.Topics;
import dev.satstream.schemas.avro.ClaimRecord;
import dev.satstream.schemas.avro.DeadLetterRecord;
import dev.satstream.schemas.avro.PredictionRecord;
import dev.satstream.schemas.avro.StepRecord;
import dev.satstream.schemas.kafka.ClaimedWriter;
import dev.satstream.schemas.kafka.Claims;
import dev.satstream.schemas.kafka.Cluster;
import dev.satstream.schemas.registry.WireFormat;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes a run's steps, predictions and dead letters. Holding the run's claim fences any other trainer of that name. */
final class Reporter implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Reporter.class);
    private static final String LINEAGE = "lineage";
    private static final int MAX_WARNINGS = 10;

    private final WireFormat wire;
    private final String run;
    private final ClaimedWriter writer;
    private final long resumedStep;
    private final List<ProducerRecord<String, byte[]>> unsent = new ArrayList<>();
    private long warnings;

    Reporter(Cluster cluster, Checkpoint state) {
        wire = cluster.wire();
        run = state.identity.run();
        resumedStep = state.progress.step();
        writer = new ClaimedWriter(
                cluster,
                key(run),
                Map.of(LINEAGE, state.identity.lineage()),
                claims -> admit(claims.get(key(state.identity.run())), state));
    }

    private static String key(String run) {
        return "run/" + run;
    }

    /** Refuses to start from nothing under a name that the cluster already knows. */
    static void requireUnused(Cluster cluster, TrainSettings settings) {
        BadInputException.require(
                !Claims.read(cluster).containsKey(key(settings.run())),
                "this cluster already has a run named '" + settings.run() + "', but " + settings.folder()
                        + " holds no checkpoint of it; give that run's --home, or choose another --name");
    }

    private static void admit(@Nullable ClaimRecord claim, Checkpoint state) {
        if (claim != null) {
            String run = state.identity.run();
            BadInputException.require(
                    state.identity.lineage().equals(claim.getSettings().get(LINEAGE)),
                    "this cluster has another run named '" + run + "'; choose another --name");
            BadInputException.require(
                    state.progress.step() >= claim.getProgress(),
                    "these checkpoints of '" + run + "' are a stale copy: they end at step " + state.progress.step()
                            + " and the run is past " + claim.getProgress() + "; give the --home that it last ran in");
        }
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
        unsent.add(wire.record(Topics.DEAD_LETTERS.name(), null, DeadLetters.key(letter), letter));
    }

    void prediction(Progress at, String dataset, Split split, String id, Prediction prediction) {
        unsent.add(wire.record(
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
        unsent.add(wire.record(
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
        writer.commit(unsent, settledStep);
        unsent.clear();
    }

    @Override
    public void close() {
        writer.close();
    }
}
