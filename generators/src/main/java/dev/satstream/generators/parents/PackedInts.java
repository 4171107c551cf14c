package dev.satstream.generators.parents;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.core.Assignment;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.producer.profile.JsonFields;
import java.io.ByteArrayOutputStream;
import java.util.Base64;
import java.util.stream.IntStream;

/** A list of whole numbers as short text: zigzag varints, as Avro writes them, in Base64. */
public final class PackedInts {
    private PackedInts() {}

    public static String pack(Formula clauses) {
        return pack(IntStream.of(clauses.terminated()));
    }

    public static String pack(Assignment assignment) {
        return pack(IntStream.of(assignment.literals()).filter(literal -> literal > 0));
    }

    public static String pack(IntStream values) {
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

    public static int[] unpack(JsonNode parent, String field) {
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

    /** The number of variables is in a field of its own. */
    public static Formula clauses(JsonNode parent, String field) {
        return Formula.of(JsonFields.integer(parent.path("variables"), "variables"), unpack(parent, field));
    }

    public static Assignment assignment(JsonNode parent, String field, int variables) {
        return Assignment.ofLiterals(variables, unpack(parent, field));
    }
}
