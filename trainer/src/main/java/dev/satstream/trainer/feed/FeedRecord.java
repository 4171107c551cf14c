package dev.satstream.trainer.feed;

import dev.satstream.core.BadInputException;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Instance;
import dev.satstream.core.Split;
import dev.satstream.core.UnsatCore;
import dev.satstream.kafka.Dataset;
import dev.satstream.kafka.RecordCodec;
import dev.satstream.model.network.Model;
import dev.satstream.schemas.DeadLetters;
import dev.satstream.schemas.InstanceRecords;
import dev.satstream.schemas.avro.DeadLetterRecord;
import dev.satstream.schemas.avro.Generated;
import dev.satstream.schemas.avro.Imported;
import dev.satstream.schemas.avro.InstanceRecord;
import dev.satstream.schemas.avro.RupProof;
import java.util.BitSet;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** A decoded record of the training topic: an example, or a reject. */
public sealed interface FeedRecord {
    /**
     * A formula to train on, over the variables that occur in it.
     *
     * @param origin a few words on its source
     * @param file what to call it if its label proves wrong
     * @param core the variables of its unsatisfiable core; none if the record has no core
     */
    record Example(String id, String origin, String file, Instance instance, BitSet core) implements FeedRecord {}

    /** A record that cannot be trained on. */
    record Reject(DeadLetterRecord letter) implements FeedRecord {}

    /** Decodes and checks a record. Only a fault of the record itself makes it a reject. */
    static FeedRecord of(RecordCodec codec, String run, int maxEdges, ConsumerRecord<String, byte[]> raw) {
        try {
            InstanceRecord record = codec.decode(raw.topic(), raw.value(), InstanceRecord.class);
            // Checking a proof allocates for each declared variable.
            if (record.getCertificate() instanceof RupProof) {
                requireSize(record.getVariables(), maxEdges);
            }
            Instance instance = InstanceRecords.instance(record);
            requireSize(Model.sizeOf(instance.formula()), maxEdges);
            InstanceRecords.flaw(record, instance).ifPresent(flaw -> {
                throw new BadInputException("fails its certificate: " + flaw);
            });
            Instance compact = CompactFormula.of(instance);
            // Compacting keeps the order of the clauses.
            UnsatCore core = InstanceRecords.core(record, compact);
            return new Example(
                    record.getId(),
                    origin(record),
                    record.getProvenance() instanceof Imported imported
                            ? Dataset.describe(imported.getDataset(), imported.getFile())
                            : record.getId(),
                    compact,
                    core == null ? new BitSet() : core.variables());
        } catch (BadInputException e) {
            return new Reject(DeadLetters.of("run." + run, raw.topic(), raw.partition(), raw.offset(), raw.value(), e));
        }
    }

    private static void requireSize(int size, int maxEdges) {
        if (size > maxEdges) {
            throw new BadInputException(
                    "too large: " + size + " edges or nodes, and the trainer's max-edges is " + maxEdges);
        }
    }

    private static String origin(InstanceRecord record) {
        if (record.getProvenance() instanceof Imported imported) {
            BadInputException.require(
                    imported.getSplit().equals(Split.TRAIN.key()),
                    "it comes from a held-out split, which is never trained on");
            return "dataset " + imported.getDataset();
        }
        Generated generated = (Generated) record.getProvenance();
        return "profile " + generated.getProfile() + ", generator " + generated.getGenerator() + ", seed "
                + generated.getSeed();
    }
}
