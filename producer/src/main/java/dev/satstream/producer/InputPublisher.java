package dev.satstream.producer;

import dev.satstream.core.Split;
import dev.satstream.generators.label.LabelledInputs;
import dev.satstream.kafka.ClaimedWriter;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.StreamClaims;
import dev.satstream.kafka.TopicConfig;
import dev.satstream.schemas.InstanceRecords;
import dev.satstream.schemas.avro.Imported;
import dev.satstream.schemas.avro.InstanceRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * Labels a user's own formulas and writes them to a topic. A pipe cannot be wound back, so a later process does not go on by count:
 * it passes over the formulas that the topic held when it began.
 */
public final class InputPublisher {
    private static final int TRANSACTION_RECORDS = 256;

    private InputPublisher() {}

    /**
     * Runs until the input ends or the cluster's stop signal is given.
     *
     * @param settings their count, shard and threads play no part
     * @return how many formulas were passed over, since the topic had them
     */
    public static long publish(
            Cluster cluster, LabelledInputs.Job job, ProduceSettings settings, StreamPublisher.Listener onCommit) {
        cluster.create(settings.spec());
        TopicDescription topic = cluster.require(settings.topic());
        try (ClaimedWriter writer = new ClaimedWriter(
                cluster,
                StreamClaims.stem(cluster, StreamClaims.LABELLED, topic),
                Map.of(StreamClaims.TOPIC, settings.topic()),
                claims -> {})) {
            writer.keepAlive();
            Set<Long> present = TopicInstances.fingerprints(cluster, settings.topic());
            LongAdder passedOver = new LongAdder();
            TopicConfig config = TopicConfig.of(cluster, settings.topic());
            Throttle throttle = new Throttle(cluster, settings, config);
            try (LabelledInputs inputs = new LabelledInputs(job, formula -> {
                boolean isPresent = present.contains(formula.fingerprint());
                if (isPresent) {
                    passedOver.increment();
                }
                return !isPresent;
            })) {
                inputs.forEachChunk(() -> throttle.allowance(TRANSACTION_RECORDS, () -> 0), cluster.stop(), chunk -> {
                    List<ProducerRecord<String, byte[]>> records = new ArrayList<>();
                    for (LabelledInputs.Labelled formula : chunk) {
                        long index = writer.progress() + records.size();
                        InstanceRecord record = InstanceRecords.of(
                                formula.instance(),
                                new Imported(settings.topic(), Split.TRAIN.key(), formula.name(), index));

                        ProducerRecord<String, byte[]> encoded = cluster.codec()
                                .record(
                                        settings.topic(),
                                        Shard.WHOLE.partitionOf(
                                                index, topic.partitions().size()),
                                        record.getId(),
                                        record);
                        if (encoded.value().length <= config.maxRecordBytes()) {
                            records.add(encoded);
                        } else {
                            job.errors()
                                    .accept(formula.name() + ": too large for a record, which may have "
                                            + config.maxRecordBytes() + " bytes");
                        }
                    }
                    long start = writer.progress();
                    writer.commit(records, written -> start + written);
                    onCommit.accept(writer.progress(), records.size());
                    throttle.spend(records);
                });
            }
            return passedOver.sum();
        }
    }
}
