package dev.satstream.model.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Digests;
import dev.satstream.core.io.TextFiles;
import dev.satstream.model.network.Model;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.function.IOSupplier;

/**
 * A safetensors file, which PyTorch can load, with a JSON document, a version and a checksum in its metadata.
 *
 * @param values all tensors in a row
 */
@SuppressWarnings("ArrayRecordComponent") // Large, and never compared.
public record TensorFile(JsonNode document, float[] values) {
    /** Maps records to the snake_case JSON of these files. */
    public static final ObjectMapper JSON = new ObjectMapper()
            .setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

    // Version 2 added the revision of a network.
    private static final int VERSION = 2;
    private static final String METADATA = "__metadata__";
    private static final int MAX_HEADER = 16 << 20;

    /** The file is cut short, altered or of another kind, as opposed to being from a newer release. */
    public static final class DamagedException extends BadInputException {
        private static final long serialVersionUID = 1L;

        DamagedException(String file, String kind, String cause) {
            super(file + ": damaged, or not a satstream " + kind + " (" + cause + ")");
        }
    }

    /** The whole file. The shapes name the tensors, in the order of the values. */
    public byte[] bytes(String kind, Map<String, List<Long>> shapes) {
        byte[] data = Model.bytes(values);
        ObjectNode header = JSON.createObjectNode();
        ObjectNode metadata = header.putObject(METADATA)
                .put("kind", kind)
                .put("version", Integer.toString(VERSION))
                .put("satstream", document.toString());
        long offset = 0;
        for (Map.Entry<String, List<Long>> tensor : shapes.entrySet()) {
            ObjectNode entry = header.putObject(tensor.getKey()).put("dtype", "F32");
            tensor.getValue().forEach(entry.putArray("shape")::add);
            long end = offset + tensor.getValue().stream().reduce((long) Float.BYTES, (a, b) -> a * b);
            entry.putArray("data_offsets").add(offset).add(end);
            offset = end;
        }
        metadata.put("sha256", Digests.sha256(header.toString().getBytes(UTF_8), data));
        int length = header.toString().getBytes(UTF_8).length;
        byte[] text = (header + " ".repeat(-length & 7)).getBytes(UTF_8);
        return ByteBuffer.allocate(Long.BYTES + text.length + data.length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putLong(text.length)
                .put(text)
                .put(data)
                .array();
    }

    public static TensorFile read(Path file, String kind) {
        return read(() -> TextFiles.open(file), file.toString(), kind);
    }

    public static TensorFile of(byte[] file, String name, String kind) {
        return read(() -> new ByteArrayInputStream(file), name, kind);
    }

    private static TensorFile read(IOSupplier<InputStream> source, String file, String kind) {
        try (InputStream in = source.get()) {
            byte[] prefix = in.readNBytes(Long.BYTES);
            long length = prefix.length < Long.BYTES
                    ? 0
                    : ByteBuffer.wrap(prefix).order(ByteOrder.LITTLE_ENDIAN).getLong();
            if (length < 2 || length > MAX_HEADER) {
                throw new DamagedException(file, kind, "no safetensors header");
            }
            JsonNode header = JSON.readTree(new String(in.readNBytes((int) length), UTF_8));
            if (!(header.path(METADATA) instanceof ObjectNode metadata)
                    || !metadata.path("kind").asText().equals(kind)) {
                throw new DamagedException(file, kind, "the header does not say so");
            }
            byte[] data = in.readAllBytes();
            String checksum = metadata.path("sha256").asText();
            metadata.remove("sha256");
            if (!checksum.equals(Digests.sha256(header.toString().getBytes(UTF_8), data))) {
                throw new DamagedException(file, kind, "the checksum does not match");
            }
            int version = metadata.path("version").asInt();
            BadInputException.require(
                    version <= VERSION,
                    file + ": has format version " + version + ", but this release reads up to " + VERSION
                            + "; upgrade satstream");
            float[] values = new float[data.length / Float.BYTES];
            ByteBuffer.wrap(data).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer().get(values);
            return new TensorFile(JSON.readTree(metadata.path("satstream").asText()), values);
        } catch (JsonProcessingException e) {
            throw new DamagedException(file, kind, "the header is not JSON");
        } catch (IOException e) {
            throw TextFiles.unreadable(file, e);
        }
    }
}
