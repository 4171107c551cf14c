package dev.satstream.producer.profile;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Label;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;

/** The profile's file format. */
final class ProfileJson {
    private static final String FORMAT = "satstream-profile";
    private static final int VERSION = 1;
    private static final ObjectMapper JSON = new ObjectMapper()
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .enable(DeserializationFeature.FAIL_ON_READING_DUP_TREE_KEY);

    private ProfileJson() {}

    /** One shape a line, so that the file stays small and can still be read. */
    static String format(Profile profile) {
        StringJoiner fields = new StringJoiner(",\n  ", "{\n  ", "\n}\n");
        fields.add("\"format\": \"" + FORMAT + "\"")
                .add("\"version\": " + VERSION)
                .add("\"sat_share\": " + profile.satShare());
        for (Label label : Label.values()) {
            Profile.Side side = profile.side(label);
            StringJoiner shapes = new StringJoiner(",\n      ", "[\n      ", "\n    ]").setEmptyValue("[]");
            for (Shape shape : side.shapes()) {
                ObjectNode node = JSON.createObjectNode().put("variables", shape.variables());
                if (shape.skewPower() != 1) {
                    node.put("skew_power", shape.skewPower());
                }
                ArrayNode clauses = node.putArray("clauses");
                shape.kinds()
                        .forEach(kind -> clauses.addArray()
                                .add(kind.width())
                                .add(kind.slack())
                                .add(kind.count()));
                shapes.add(node.toString());
            }
            fields.add("\"" + label.key() + "\": {\n    \"summary\": " + summary(side.shapes()) + ",\n    \"skew\": "
                    + side.skew() + ",\n    \"shapes\": " + shapes + "\n  }");
        }
        return fields.toString();
    }

    /** For people: the share of each width, and of each slack among that width's satisfied clauses. Never read back. */
    private static ObjectNode summary(List<Shape> shapes) {
        Map<Integer, Long> widths = new TreeMap<>();
        Map<Integer, Map<Integer, Long>> slacks = new TreeMap<>();
        shapes.stream().flatMap(shape -> shape.kinds().stream()).forEach(kind -> {
            widths.merge(kind.width(), (long) kind.count(), Long::sum);
            if (kind.slack() >= 0) {
                slacks.computeIfAbsent(kind.width(), width -> new TreeMap<>())
                        .merge(kind.slack(), (long) kind.count(), Long::sum);
            }
        });
        ObjectNode summary = JSON.createObjectNode();
        putShares(summary.putObject("widths"), widths);
        ObjectNode slack = summary.putObject("slack");
        slacks.forEach((width, counts) -> putShares(slack.putObject(width.toString()), counts));
        return summary;
    }

    private static void putShares(ObjectNode node, Map<Integer, Long> counts) {
        double total = counts.values().stream().mapToLong(Long::longValue).sum();
        counts.forEach((key, count) -> node.put(key.toString(), Math.round(1000.0 * count / total) / 1000.0));
    }

    static Profile parse(String text, String name) {
        try {
            JsonNode root = JSON.readTree(text);
            BadInputException.require(
                    root.path("format").asText().equals(FORMAT),
                    "not a satstream profile; make one with 'satstream profile'");
            int version = integer(root.path("version"), "version");
            BadInputException.require(
                    version == VERSION,
                    "the profile has version " + version + ", but this release reads version " + VERSION);
            return new Profile(
                    number(root.path("sat_share"), "sat_share"), side(root.path("sat")), side(root.path("unsat")));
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

    private static Profile.Side side(JsonNode node) {
        List<Shape> shapes = new ArrayList<>();
        for (JsonNode shape : list(node, "shapes")) {
            List<Shape.Kind> kinds = new ArrayList<>();
            for (JsonNode kind : list(shape, "clauses")) {
                kinds.add(new Shape.Kind(
                        integer(kind.path(0), "a width"),
                        integer(kind.path(1), "a slack"),
                        integer(kind.path(2), "a count")));
            }
            shapes.add(new Shape(
                    integer(shape.path("variables"), "variables"),
                    kinds,
                    shape.has("skew_power") ? number(shape.path("skew_power"), "skew_power") : 1));
        }
        List<Double> skew = new ArrayList<>();
        list(node, "skew").forEach(weight -> skew.add(number(weight, "a skew weight")));
        return new Profile.Side(shapes, skew);
    }

    private static JsonNode list(JsonNode parent, String field) {
        BadInputException.require(parent.path(field).isArray(), "'" + field + "' is missing or not a list");
        return parent.path(field);
    }

    private static int integer(JsonNode node, String what) {
        BadInputException.require(
                node.canConvertToExactIntegral() && node.canConvertToInt(), what + " is missing or not a whole number");
        return node.asInt();
    }

    private static double number(JsonNode node, String what) {
        BadInputException.require(node.isNumber(), what + " is missing or not a number");
        return node.asDouble();
    }
}
