package dev.satstream.trainer.feed;

import dev.satstream.core.Background;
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
import dev.satstream.schemas.avro.Generated;
import dev.satstream.schemas.avro.Imported;
import dev.satstream.schemas.avro.InstanceRecord;
import dev.satstream.schemas.avro.RupProof;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Decodes a training topic's records and checks their certificates, on the {@link HostPool}. */
record Decoder(RecordCodec codec, String run, FeedSettings settings) {
    // About a millisecond of work.
    private static final int CHUNK_BYTES = 32 << 10;

    /** A record whose decoding has begun. */
    record Pending(ConsumerRecord<String, byte[]> raw, CompletableFuture<List<FeedRecord>> chunk, int place) {
        FeedRecord await() {
            return Background.join(chunk).get(place);
        }
    }

    /** If proved, these very records have passed their checks before, and their proofs are not propagated again. */
    List<Pending> begin(Iterable<ConsumerRecord<String, byte[]>> records, boolean proved) {
        List<Pending> pending = new ArrayList<>();
        for (Iterator<ConsumerRecord<String, byte[]>> rest = records.iterator(); rest.hasNext(); ) {
            List<ConsumerRecord<String, byte[]>> chunk = new ArrayList<>();
            for (long bytes = 0; bytes < CHUNK_BYTES && rest.hasNext(); ) {
                chunk.add(rest.next());
                bytes += chunk.get(chunk.size() - 1).serializedValueSize();
            }
            CompletableFuture<List<FeedRecord>> decoded = HostPool.supply(
                    () -> chunk.stream().map(raw -> decode(raw, proved)).toList());
            for (int place = 0; place < chunk.size(); place++) {
                pending.add(new Pending(chunk.get(place), decoded, place));
            }
        }
        return pending;
    }

    /** Only a fault of the record itself makes it a reject. */
    private FeedRecord decode(ConsumerRecord<String, byte[]> raw, boolean proved) {
        try {
            InstanceRecord record = codec.decode(raw.topic(), raw.value(), InstanceRecord.class);
            // Checking a proof allocates for each declared variable.
            if (record.getCertificate() instanceof RupProof) {
                requireSize(record.getVariables());
            }
            Instance instance = InstanceRecords.instance(record);
            requireSize(Model.sizeOf(instance.formula()));
            if (!proved) {
                InstanceRecords.flaw(record, instance).ifPresent(flaw -> {
                    throw new BadInputException("fails its certificate: " + flaw);
                });
            }
            BadInputException.require(
                    !settings.heldOut().contains(instance.formula()),
                    "it is a copy of a valid or test formula, which is never trained on");
            Instance compact = CompactFormula.of(instance);
            // Compacting keeps the order of the clauses, by which a core names them.
            UnsatCore core = instance.core();
            return new FeedRecord.Example(
                    record.getId(),
                    origin(record),
                    record.getProvenance() instanceof Imported imported
                            ? Dataset.describe(imported.getDataset(), imported.getFile())
                            : record.getId(),
                    CompactFormula.withoutRepeats(compact),
                    core == null
                            ? new BitSet()
                            : UnsatCore.of(compact.formula(), IntStream.of(core.clauses()))
                                    .variables());
        } catch (BadInputException e) {
            return new FeedRecord.Reject(
                    DeadLetters.of("run." + run, raw.topic(), raw.partition(), raw.offset(), raw.value(), e));
        }
    }

    private void requireSize(int size) {
        if (size > settings.maxEdges()) {
            throw new BadInputException(
                    "too large: " + size + " edges or nodes, and the trainer's max-edges is " + settings.maxEdges());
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
