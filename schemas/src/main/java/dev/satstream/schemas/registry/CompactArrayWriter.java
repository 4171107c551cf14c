package dev.satstream.schemas.registry;

import org.apache.avro.io.Encoder;
import java.io.IOException;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecordBase;

/** Writes arrays of ints in a plain loop. Avro's general path looks up the type of each literal again. */
final class CompactArrayWriter extends SpecificDatumWriter<SpecificRecordBase> {
    CompactArrayWriter(SpecificRecordBase sample) { super(sample.getSchema(), sample.getSpecificData()); }

    @Override
    protected void writeArray(Schema schema, Object datum, Encoder out) throws IOException {
        if (schema.getElementType().getType() != Schema.Type.INT || !(datum instanceof List<?> values)) {
            super.writeArray(schema, datum, out);
            return;
        }
        out.writeArrayStart();
        out.setItemCount(values.size());
        for (int i = 0; i < values.size(); i++) {
            out.startItem();
            out.writeInt((Integer) values.get(i));
        }
        out.writeArrayEnd();
    }
}
