package dev.satstream.producer.profile;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.satstream.core.BadInputException;

/** Reads and writes the fields of a profile's file. An error names the field. */
public final class JsonFields {

    private JsonFields() {}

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
