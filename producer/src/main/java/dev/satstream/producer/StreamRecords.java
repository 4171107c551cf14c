package dev.satstream.producer;

import dev.satstream.core.Digests;
import dev.satstream.core.Instance;
import dev.satstream.generators.solve.Cores;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.schemas.InstanceRecords;
import dev.satstream.schemas.avro.Generated;
import dev.satstream.schemas.avro.InstanceRecord;

/** A stream's formulas as records, with their ids, provenance and cores. Thread-safe. */
public final class StreamRecords {
    private final FormulaStream stream;
    private final String id;

    public StreamRecords(FormulaStream stream) {
        this.stream = stream;
        id = idOf(stream);
    }

    /** What the ids of a stream's records begin with. It stays the same when a generator is revised, as the stream's topic does. */
    public static String idOf(FormulaStream stream) {
        return Digests.shortId(stream.profileId() + "/" + inFirstRevision(stream.describe()) + "/" + stream.seed());
    }

    /** A stream's {@link FormulaStream#describe description}, as the first revision of each generator gave it. */
    static String inFirstRevision(String description) {
        return description.replaceAll("(^|\\+)r\\d+/", "$1r1/");
    }

    public InstanceRecord get(long index) {
        Instance instance = stream.get(index);
        Generated provenance = new Generated(stream.profileId(), stream.describe(), stream.seed(), index);
        return InstanceRecords.withCore(
                InstanceRecords.of(instance, id, provenance), Cores.of(instance).orElse(null));
    }
}
