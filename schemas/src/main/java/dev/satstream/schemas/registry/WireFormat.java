package dev.satstream.schemas.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.satstream.core.BadInputException;
import dev.satstream.core.ServiceException;
import dev.satstream.schemas.avro.InstanceRecord;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DatumReader;
import org.apache.avro.io.DatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.avro.util.ClassSecurityValidator;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;

/** Confluent's framing: a zero byte, the schema's id in four bytes, then Avro binary. Thread-safe. */
public final class WireFormat {

    private static final int HEADER = 5;
    private static final Map<Class<?>, DatumWriter<SpecificRecordBase>> WRITERS = new ConcurrentHashMap<>();

    static {
        // Avro refuses to instantiate classes that it has not been told to trust.
        String ours = InstanceRecord.class.getPackageName();
        ClassSecurityValidator.setGlobal(ClassSecurityValidator.composite(
                ClassSecurityValidator.getGlobal(),
                type -> type.getPackageName().equals(ours)));
    }

    private record Writing(String topic, Class<?> type) {}

    private record Reading(int id, Class<?> type) {}

    private final RegistryClient registry;
    private final Map<Writing, byte[]> headers = new ConcurrentHashMap<>();
    private final Map<Reading, DatumReader<?>> readers = new ConcurrentHashMap<>();

    public WireFormat(RegistryClient registry) {
        this.registry = registry;
    }

    /** The format version that this release writes for a record's type, and the highest that it reads: its schema's default. */
    public static int versionOf(SpecificRecordBase record) {
        return (Integer) record.getSchema().getField("version").defaultVal();
    }

    /** The text of a record type's {@code .avsc} file. The generated class's own copy has Java-only additions. */
    public static String schemaText(Class<? extends SpecificRecordBase> type) {
        return Uncheck.get(() -> IOUtils.resourceToString("/avro/" + type.getSimpleName() + ".avsc", UTF_8));
    }

    public byte[] encode(String topic, SpecificRecordBase record) {
        return binary(
                headers.computeIfAbsent(new Writing(topic, record.getClass()), key -> {
                    int id = registry.idOf(topic + "-value", schemaText(record.getClass()));
                    return ByteBuffer.allocate(HEADER).put((byte) 0).putInt(id).array();
                }),
                record);
    }

    /** Avro binary alone, for a reader that has the same schema. */
    public static byte[] unframed(SpecificRecordBase record) {
        return binary(new byte[0], record);
    }

    private static byte[] binary(byte[] header, SpecificRecordBase record) {
        DatumWriter<SpecificRecordBase> writer =
                WRITERS.computeIfAbsent(record.getClass(), type -> new CompactArrayWriter(record));
        ByteArrayOutputStream out = new ByteArrayOutputStream(1024);
        out.writeBytes(header);
        BinaryEncoder encoder = EncoderFactory.get().binaryEncoder(out, null);
        Uncheck.accept(writer::write, record, encoder);
        Uncheck.run(encoder::flush);
        return out.toByteArray();
    }

    /**
     * Decodes a value. A registry outage is waited out, and never looks like a bad record.
     *
     * @throws BadInputException if the bytes are not a record of this type
     */
    public <T extends SpecificRecordBase> T decode(byte @Nullable [] value, Class<T> type) {
        return decode(value, bytes -> read(bytes, type));
    }

    /** Checks the framing before another reader gets the bytes, and the format version of what it returns. */
    public static <T extends SpecificRecordBase> T decode(byte @Nullable [] value, Function<byte[], T> reader) {
        if (value == null || value.length < HEADER || value[0] != 0) {
            throw new BadInputException(
                    "not in Confluent's wire format: expected a zero byte and a schema id; an id in a header is not supported");
        }
        T record = reader.apply(value);
        int version = (Integer) record.get("version");
        if (version > versionOf(record)) {
            throw new BadInputException(
                    "the record has format version " + version + "; this release reads up to " + versionOf(record));
        }
        return record;
    }

    private <T> T read(byte[] value, Class<T> type) {
        DatumReader<?> reader = readers.computeIfAbsent(
                new Reading(ByteBuffer.wrap(value).getInt(1), type), key -> reader(key.id(), type));
        try {
            BinaryDecoder decoder = DecoderFactory.get().binaryDecoder(value, HEADER, value.length - HEADER, null);
            T record = type.cast(reader.read(null, decoder));
            if (!decoder.isEnd()) {
                throw new IOException("bytes are left over");
            }
            return record;
        } catch (IOException | RuntimeException e) {
            throw undecodable(type, e);
        }
    }

    /** The error for bytes that are no record of the type. */
    public static BadInputException undecodable(Class<?> type, Exception cause) {
        return new BadInputException(
                "does not decode as " + type.getSimpleName() + ": " + ServiceException.rootMessage(cause), cause);
    }

    private DatumReader<?> reader(int id, Class<?> type) {
        String text = registry.schema(id)
                .orElseThrow(() -> new BadInputException("the registry has no schema with id " + id));
        try {
            Schema wanted = SpecificData.get().getSchema(type);
            Schema written = new Schema.Parser().parse(text);
            BadInputException.require(
                    written.getName().equals(wanted.getName()),
                    "expected " + wanted.getName() + " but found " + written.getName());
            return new SpecificDatumReader<>(written, wanted, SpecificData.getForClass(type));
        } catch (AvroRuntimeException e) {
            throw new BadInputException("schema " + id + " is not Avro: " + e.getMessage(), e);
        }
    }
}
