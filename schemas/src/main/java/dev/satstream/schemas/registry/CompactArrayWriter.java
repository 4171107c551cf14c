package dev.satstream.schemas.registry;

import java.io.IOException;
import java.util.Collection;
import org.apache.avro.Schema;
import org.apache.avro.io.Encoder;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecordBase;

/** Writes literals and assignments in plain loops. Avro's general path looks up the type of each item again. */
final class CompactArrayWriter extends SpecificDatumWriter<SpecificRecordBase> {
    CompactArrayWriter(SpecificRecordBase sample) {
        super(sample.getSchema(), sample.getSpecificData());
    }

    @Override
    protected void writeArray(Schema schema, Object datum, Encoder out) throws IOException {
        if (!(datum instanceof IntList) && schema.getElementType().getType() != Schema.Type.BOOLEAN) {
            super.writeArray(schema, datum, out);
            return;
        }
        out.writeArrayStart();
        out.setItemCount(((Collection<?>) datum).size());
        if (datum instanceof IntList ints) {
            ints.writeItems(out);
        } else {
            for (Object value : (Collection<?>) datum) {
                out.writeBoolean((Boolean) value);
            }
        }
        out.writeArrayEnd();
    }
}
