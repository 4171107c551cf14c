package dev.satstream.producer.profile;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.core.BadInputException;
import java.io.ByteArrayOutputStream;
import java.util.Base64;
import java.util.stream.IntStream;

/** A list of whole numbers as short text: zigzag varints, as Avro writes them, in Base64. */
final class PackedInts {
    private PackedInts() {}

    static String pack(IntStream values) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        values.forEachOrdered(value -> {
            int rest = (value << 1) ^ (value >> 31);
            for (; (rest & ~0x7F) != 0; rest >>>= 7) {
                bytes.write(rest | 0x80);
            }
            bytes.write(rest);
        });
        return Base64.getEncoder().encodeToString(bytes.toByteArray());
    }

    static int[] unpack(JsonNode parent, String field) {
        String problem = "'" + field + "' is missing or damaged";
        BadInputException.require(parent.path(field).isTextual(), problem);
        byte[] bytes;
        try {
            bytes = Base64.getDecoder().decode(parent.path(field).asText());
        } catch (IllegalArgumentException e) {
            throw new BadInputException(problem, e);
        }
        IntStream.Builder values = IntStream.builder();
        int value = 0;
        int shift = 0;
        for (byte next : bytes) {
            BadInputException.require(shift < Integer.SIZE, problem);
            value |= (next & 0x7F) << shift;
            shift += 7;
            if (next >= 0) {
                values.add((value >>> 1) ^ -(value & 1));
                value = 0;
                shift = 0;
            }
        }
        BadInputException.require(shift == 0, problem);
        return values.build().toArray();
    }
}
