package dev.satstream.producer;

import dev.satstream.core.drat.DratProof;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.StreamIdentity;
import dev.satstream.schemas.InstanceRecords;
import dev.satstream.schemas.avro.Generated;
import dev.satstream.schemas.avro.InstanceRecord;

/** A stream's formulas as records, with their ids, provenance and cores. Thread-safe. */
public final class StreamRecords {
    private final FormulaStream stream;
    private final StreamIdentity identity;
    private final String id;

    public StreamRecords(FormulaStream stream) {
        this.stream = stream;
        identity = stream.identity();
        id = identity.id();
    }

    public InstanceRecord get(long index) {
        Generated provenance = new Generated(identity.profile(), identity.revision(), identity.seed(), index);
        return InstanceRecords.of(DratProof.withCore(stream.get(index)), id, provenance);
    }
}
