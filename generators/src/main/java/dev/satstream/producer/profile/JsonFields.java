package dev.satstream.producer.profile;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Rng;

/** Reads and writes the fields of a profile's file. An error names the field. */
public final class JsonFields {
    private static final ObjectMapper JSON = JsonMapper.builder()
            .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .disable(MapperFeature.AUTO_DETECT_IS_GETTERS)
            .enable(
                    DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES,
                    DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES,
                    DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES)
            .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
            .build();

    private JsonFields() {}

    /** A record by its components, whose names are so part of the format. */
    public static JsonNode record(Object value) {
        return JSON.valueToTree(value);
    }

    public static <T> T record(JsonNode node, Class<T> type, String what) {
        BadInputException.require(!node.isMissingNode(), what + " is missing");
        BadInputException.require(!node.toString().contains("null"), what + " has a null");
        try {
            return JSON.treeToValue(node, type);
        } catch (JsonProcessingException e) {
            throw new BadInputException(what + " lacks a field, or has one of the wrong kind", e);
        }
    }

    /** Folds all that a part writes into a running hash. */
    public static long hash(ProfilePart part, long before) {
        ObjectNode json = JsonNodeFactory.instance.objectNode();
        part.write(json);
        return json.toString().chars().asLongStream().reduce(before, Rng::combine);
    }

    /** A value that is written on one line, so that a long list of them stays small and can still be read. */
    public static JsonNode oneLine(JsonNode value) {
        return JsonNodeFactory.instance.rawValueNode(new RawValue(value.toString()));
    }

    public static JsonNode list(JsonNode parent, String field) {
        BadInputException.require(parent.path(field).isArray(), "'" + field + "' is missing or not a list");
        return parent.path(field);
    }

    public static int integer(JsonNode node, String what) {
        BadInputException.require(
                node.canConvertToExactIntegral() && node.canConvertToInt(), what + " is missing or not a whole number");
        return node.asInt();
    }

    public static double number(JsonNode node, String what) {
        BadInputException.require(node.isNumber(), what + " is missing or not a number");
        return node.asDouble();
    }
}
