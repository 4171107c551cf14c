package dev.satstream.generators.shapes;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.Rng;
import dev.satstream.producer.profile.JsonFields;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** How one label's shapes are stored in a profile. */
final class ShapeJson {
    private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

    private ShapeJson() {}

    static void write(Profile.Side side, ObjectNode json) {
        ArrayNode skew = JSON.arrayNode();
        side.skew().forEach(skew::add);
        json.set("summary", JsonFields.oneLine(summary(side.shapes())));
        json.set("skew", JsonFields.oneLine(skew));
        json.putArray("shapes")
                .addAll(side.shapes().stream().map(ShapeJson::write).toList());
    }

    private static JsonNode write(Shape shape) {
        ObjectNode json = JSON.objectNode().put("variables", shape.variables());
        if (shape.skewPower() != 1) {
            json.put("skew_power", shape.skewPower());
        }
        ArrayNode clauses = json.putArray("clauses");
        shape.kinds()
                .forEach(kind ->
                        clauses.addArray().add(kind.width()).add(kind.slack()).add(kind.count()));
        return JsonFields.oneLine(json);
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
        ObjectNode summary = JSON.objectNode();
        putShares(summary.putObject("widths"), widths);
        ObjectNode slack = summary.putObject("slack");
        slacks.forEach((width, counts) -> putShares(slack.putObject(width.toString()), counts));
        return summary;
    }

    private static void putShares(ObjectNode node, Map<Integer, Long> counts) {
        double total = counts.values().stream().mapToLong(Long::longValue).sum();
        counts.forEach((key, count) -> node.put(key.toString(), Math.round(1000.0 * count / total) / 1000.0));
    }

    static long digest(Profile.Side side, long before) {
        long hash = side.skew().stream().mapToLong(Double::doubleToLongBits).reduce(before, Rng::combine);
        for (Shape shape : side.shapes()) {
            hash = Rng.combine(Rng.combine(hash, shape.variables()), Double.doubleToLongBits(shape.skewPower()));
            for (Shape.Kind kind : shape.kinds()) {
                hash = Rng.combine(Rng.combine(Rng.combine(hash, kind.width()), kind.slack()), kind.count());
            }
        }
        return hash;
    }

    static Profile.Side read(JsonNode node) {
        List<Shape> shapes = new ArrayList<>();
        for (JsonNode shape : JsonFields.list(node, "shapes")) {
            List<Shape.Kind> kinds = new ArrayList<>();
            for (JsonNode kind : JsonFields.list(shape, "clauses")) {
                kinds.add(new Shape.Kind(
                        JsonFields.integer(kind.path(0), "a width"),
                        JsonFields.integer(kind.path(1), "a slack"),
                        JsonFields.integer(kind.path(2), "a count")));
            }
            shapes.add(new Shape(
                    JsonFields.integer(shape.path("variables"), "variables"),
                    kinds,
                    shape.has("skew_power") ? JsonFields.number(shape.path("skew_power"), "skew_power") : 1));
        }
        List<Double> skew = new ArrayList<>();
        JsonFields.list(node, "skew").forEach(weight -> skew.add(JsonFields.number(weight, "a skew weight")));
        return new Profile.Side(shapes, skew);
    }
}
