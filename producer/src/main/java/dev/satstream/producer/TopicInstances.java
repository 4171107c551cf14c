package dev.satstream.producer;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Instance;
import dev.satstream.core.io.InstanceFolder;
import dev.satstream.generators.export.ExportFolder;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.TopicReader;
import dev.satstream.schemas.InstanceRecords;
import dev.satstream.schemas.avro.Generated;
import dev.satstream.schemas.avro.Imported;
import dev.satstream.schemas.avro.InstanceRecord;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Reads a topic of formulas back, to export or to verify it. */
public final class TopicInstances {
    private TopicInstances() {}

    /** Hands each record that decodes to the visitor; each other one, or one that the visitor refuses, is a problem. */
    private static long visit(
            Cluster cluster, String topic, BiConsumer<InstanceRecord, Instance> visitor, Consumer<String> problems) {
        AtomicLong records = new AtomicLong();
        TopicReader.readAll(cluster, topic, raw -> {
            cluster.stop().check();
            records.incrementAndGet();
            try {
                InstanceRecord record = cluster.codec().decode(raw.topic(), raw.value(), InstanceRecord.class);
                visitor.accept(record, InstanceRecords.instance(record));
            } catch (BadInputException e) {
                problems.accept(topic + "/" + raw.partition() + "/" + raw.offset() + ": " + e.getMessage());
            }
        });
        return records.get();
    }

    /** Checks every certificate, and returns the number of records. One without a certificate is a problem too. */
    public static long verify(Cluster cluster, String topic, Consumer<String> problems) {
        return visit(
                cluster,
                topic,
                (record, instance) -> instance.flaw().ifPresent(flaw -> {
                    throw new BadInputException(record.getId() + ": " + flaw);
                }),
                problems);
    }

    /** Writes a file a record, named by its index as {@code generate} would, and returns the number of records. */
    public static long export(
            Cluster cluster,
            String topic,
            ExportFolder folder,
            UnaryOperator<Instance> completion,
            Consumer<String> problems) {
        return visit(
                cluster,
                topic,
                (record, instance) -> {
                    long index = record.getProvenance() instanceof Generated generated
                            ? generated.getIndex()
                            : ((Imported) record.getProvenance()).getIndex();
                    // Other writers may share the topic, and use an index again.
                    String stem = InstanceFolder.stem(Math.max(0, index));
                    String free = stem;
                    for (int copy = 2; folder.has(free); copy++) {
                        free = stem + "-" + copy;
                    }
                    folder.write(free, completion.apply(instance), "");
                },
                problems);
    }

    /** Those of the formulas that a topic holds now. Records that do not decode are passed over. */
    static Set<Long> fingerprints(Cluster cluster, String topic) {
        Set<Long> found = new HashSet<>();
        visit(cluster, topic, (record, instance) -> found.add(instance.formula().fingerprint()), problem -> {});
        return found;
    }
}
