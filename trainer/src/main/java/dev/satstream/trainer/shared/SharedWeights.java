package dev.satstream.trainer.shared;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.kafka.Claims;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.Sender;
import dev.satstream.kafka.TopicReader;
import dev.satstream.kafka.Topics;
import dev.satstream.model.network.Model;
import dev.satstream.schemas.ModelKind;
import dev.satstream.schemas.avro.ContributionRecord;
import dev.satstream.schemas.avro.ModelRecord;
import dev.satstream.schemas.avro.OffsetRange;
import dev.satstream.trainer.checkpoint.Progress;
import dev.satstream.trainer.checkpoint.TrainingState;
import dev.satstream.trainer.feed.Cursor;
import dev.satstream.trainer.loop.RunInputs;
import dev.satstream.trainer.loop.TrainSettings;
import dev.satstream.trainer.report.Reporter;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;

/**
 * The common state of a shared run, which is the sum of the contributions in its weights topic, in order.
 *
 * <p>A contribution counts only if none before it has covered any of its offsets. Every trainer applies the same records
 * by that rule, so all agree on the weights without coordination, and no record is in them twice. Nor does one count once
 * the budget is used, so all agree on the final weights too, however late the last of them is.
 */
final class SharedWeights implements AutoCloseable {
    private final TrainingState state;

    private final Cluster cluster;
    private final TrainSettings settings;
    private final String topic;
    private final TopicReader reader;
    private long position;

    /** Starts from the run's last published checkpoint, if it has one, and reads on to the end. */
    SharedWeights(Cluster cluster, TrainSettings settings, RunInputs inputs) {
        this.cluster = cluster;
        this.settings = settings;
        Topics.Spec spec = Topics.weights(settings.run());
        topic = spec.name();
        cluster.create(spec);
        Map<String, String> fixed = settings.fixed();
        fixed.put("shared", "true");
        fixed.put(
                "init-model",
                settings.initial() == null ? "none" : settings.initial().sha256());
        TrainingState fresh =
                inputs.fresh(cluster, settings, cluster.require(topic).topicId().toString(), fixed);
        Reporter.requireSameRun(Claims.readWithoutWaiting(cluster), fresh);
        Optional<ModelRecord> published = lastCheckpoint(cluster, settings.run());
        state = published.map(SharedWeights::restore).orElse(fresh);
        settings.requireSame(state.identity().settings(), fixed);
        inputs.requireSame(state);
        position = published.map(ModelRecord::getPosition).orElse(0L);
        reader = new TopicReader(cluster);
    }

    static TrainingState restore(ModelRecord checkpoint) {
        return TrainingState.restore(checkpoint.getFile().array(), Topics.MODELS.name());
    }

    static Optional<ModelRecord> lastCheckpoint(Cluster cluster, String run) {
        AtomicReference<byte[]> last = new AtomicReference<>();
        TopicReader.readAll(cluster, Topics.MODELS.name(), record -> {
            if (ModelKind.CHECKPOINT.keyOf(run).equals(record.key())) {
                last.set(record.value());
            }
        });
        return Optional.ofNullable(last.get())
                .map(value -> cluster.codec().decode(Topics.MODELS.name(), value, ModelRecord.class));
    }

    /** Only the trainer that evaluates knows the best model, so its successor takes that from its last checkpoint. */
    void adoptBest() {
        lastCheckpoint(cluster, settings.run()).map(SharedWeights::restore).ifPresent(state::adoptBest);
    }

    TrainingState state() {
        return state;
    }

    /** The offset in the weights topic up to which contributions have been applied. */
    long position() {
        return position;
    }

    void catchUp() {
        readUpTo(TopicReader.present(cluster, topic).get(0).end());
    }

    /** Publishes what a trainer has done on top of the common weights, and applies the topic up to and including it. */
    void contribute(Sender sender, String member, Progress done, float[] weights, double share) {
        float[] change = new float[weights.length];
        for (int i = 0; i < change.length; i++) {
            change[i] = (float) share * (weights[i] - state.model().weights()[i]);
        }
        List<OffsetRange> ranges = done.cursor().ranges().stream()
                .map(range -> new OffsetRange(range.partition(), range.start(), range.end()))
                .toList();
        Duration time = settings.budget().time();
        readUpTo(1
                + sender.send(
                        topic,
                        member,
                        ContributionRecord.newBuilder()
                                .setMember(member)
                                .setSettings(state.identity().settings())
                                .setRanges(ranges)
                                .setSteps(done.step())
                                .setInstances(done.instances())
                                .setSeconds(done.seconds())
                                .setSkippedSteps(done.skippedSteps())
                                .setDeadLetters(done.deadLetters())
                                .setIdsDigest(done.idsDigest())
                                .setSources(done.sources())
                                .setMaxInstances(settings.budget().instances())
                                .setMaxSeconds(time == null ? null : time.toNanos() / 1e9)
                                .setChange(ByteBuffer.wrap(Model.bytes(change)))
                                .build()));
    }

    private void readUpTo(long end) {
        if (position < end) {
            reader.forEach(topic, new TopicReader.Range(0, position, end), record -> {
                ContributionRecord contribution =
                        cluster.codec().decode(topic, record.value(), ContributionRecord.class);
                // The first contribution fixes the settings, should two trainers start at once with different ones.
                if (record.offset() == 0) {
                    settings.requireSame(
                            contribution.getSettings(), state.identity().settings());
                }
                apply(state, contribution);
            });
            position = end;
        }
    }

    static void apply(TrainingState state, ContributionRecord contribution) {
        Cursor cursor = state.progress().cursor();
        Map<Integer, Long> positions = cursor.positions();
        Progress before = state.progress();
        if (!contribution.getSettings().equals(state.identity().settings())
                || before.instances() >= requireNonNullElse(contribution.getMaxInstances(), Long.MAX_VALUE)
                || before.seconds() >= requireNonNullElse(contribution.getMaxSeconds(), Double.MAX_VALUE)
                || contribution.getRanges().stream()
                        .anyMatch(range -> range.getStart() < positions.getOrDefault(range.getPartition(), 0L))) {
            return;
        }
        for (OffsetRange range : contribution.getRanges()) {
            cursor = cursor.after(new TopicReader.Range(range.getPartition(), range.getStart(), range.getEnd()));
        }
        FloatBuffer change = contribution
                .getChange()
                .duplicate()
                .order(ByteOrder.LITTLE_ENDIAN)
                .asFloatBuffer();
        state.merge(
                change,
                new Progress(
                        contribution.getSteps(),
                        contribution.getInstances(),
                        contribution.getSeconds(),
                        contribution.getSkippedSteps(),
                        contribution.getDeadLetters(),
                        contribution.getIdsDigest(),
                        contribution.getSources(),
                        cursor));
    }

    @Override
    public void close() {
        reader.close();
    }
}
