package dev.satstream.producer.profile;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.satstream.core.BadInputException;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** The profile's file format: the common fields, and then those of each part. */
final class ProfileJson {
    private static final String FORMAT = "satstream-profile";
    private static final int VERSION = 2;
    private static final ObjectMapper JSON = new ObjectMapper()
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .enable(DeserializationFeature.FAIL_ON_READING_DUP_TREE_KEY);

    private ProfileJson() {}

    static String format(Profile profile) {
        StringJoiner fields = new StringJoiner(",\n  ", "{\n  ", "\n}\n");
        fields.add("\"format\": \"" + FORMAT + "\"")
                .add("\"version\": "
                        + profile.parts().stream()
                                .mapToInt(ProfilePart::formatVersion)
                                .max()
                                .orElse(1))
                .add("\"sat_share\": " + profile.satShare());
        profile.parts()
                .forEach(part -> part.jsonFields().forEach((key, json) -> fields.add("\"" + key + "\": " + json)));
        return fields.toString();
    }

    static Profile parse(String text, String name) {
        try {
            JsonNode root = JSON.readTree(text);
            BadInputException.require(
                    root.path("format").asText().equals(FORMAT),
                    "not a satstream profile; make one with 'satstream profile'");
            int version = integer(root.path("version"), "version");
            BadInputException.require(
                    version >= 1 && version <= VERSION,
                    "the profile has version " + version + ", but this release reads up to version " + VERSION);
            return new Profile(
                    number(root.path("sat_share"), "sat_share"),
                    Stream.of(PartType.values())
                            .flatMap(type -> type.reader.apply(root).stream())
                            .toList());
        } catch (JsonProcessingException e) {
            throw new BadInputException(
                    name + (e.getLocation() == null ? "" : ":" + e.getLocation().getLineNr())
                            + ": not a profile, since it is not valid JSON: "
                            + e.getOriginalMessage().lines().findFirst().orElse(""),
                    e);
        } catch (BadInputException e) {
            throw new BadInputException(name + ": " + e.getMessage(), e);
        }
    }

    static JsonNode list(JsonNode parent, String field) {
        BadInputException.require(parent.path(field).isArray(), "'" + field + "' is missing or not a list");
        return parent.path(field);
    }

    static int integer(JsonNode node, String what) {
        BadInputException.require(
                node.canConvertToExactIntegral() && node.canConvertToInt(), what + " is missing or not a whole number");
        return node.asInt();
    }

    static double number(JsonNode node, String what) {
        BadInputException.require(node.isNumber(), what + " is missing or not a number");
        return node.asDouble();
    }
}
