package dev.satstream.generators.encoding;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Rng;
import dev.satstream.producer.profile.JsonFields;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** An encoding's part of a profile file. The fields are those of the records, so renaming one would change the format. */
final class EncodingJson {
    private EncodingJson() {}

    static void write(EncodingPart part, ObjectNode json) {
        Encoding encoding = part.encoding();
        put(json, "arrays", encoding.layout().arrays());
        put(json, "rules", encoding.rules());
        put(json, "fixed", encoding.fixed());
        put(json, "relations", encoding.relations());
        put(json, "data_rules", encoding.dataRules());
        put(json, "laws", part.laws());
        json.put("shuffled", part.shuffled())
                .put("at_threshold", part.atThreshold())
                .put("unsat_limit", part.unsatLimit());
        if (part.prefersSolver()) {
            json.put("prefers_solver", true);
        }
        put(json, "sat_sizes", part.census().sat());
        put(json, "unsat_sizes", part.census().unsat());
    }

    private static void put(ObjectNode json, String field, List<?> values) {
        ArrayNode list = json.putArray(field);
        values.forEach(value -> list.add(JsonFields.oneLine(JsonFields.record(value))));
    }

    static EncodingPart read(JsonNode json) {
        Encoding encoding = new Encoding(
                new Layout(list(json, "arrays", Layout.Axis[].class).stream()
                        .map(List::of)
                        .toList()),
                list(json, "rules", Rule.class),
                list(json, "fixed", int[].class).stream()
                        .map(clause -> IntStream.of(clause).boxed().toList())
                        .toList(),
                list(json, "relations", Relation.class),
                list(json, "data_rules", DataRule.class));
        EncodingPart part = new EncodingPart(
                json.path("reason").asText(),
                encoding,
                json.path("shuffled").asBoolean(),
                list(json, "laws", DataLaw.class),
                new Census(list(json, "sat_sizes", InstanceSize.class), list(json, "unsat_sizes", InstanceSize.class)),
                json.path("at_threshold").asBoolean(),
                JsonFields.integer(json.path("unsat_limit"), "unsat_limit"),
                json.path("prefers_solver").asBoolean());
        check(part);
        return part;
    }

    private static <T> List<T> list(JsonNode json, String field, Class<T> type) {
        List<T> values = new ArrayList<>();
        for (JsonNode value : JsonFields.list(json, field)) {
            values.add(JsonFields.record(value, type, "entry " + (values.size() + 1) + " of '" + field + "'"));
        }
        return values;
    }

    /** The parts refer to each other by their places. Drawing one instance follows every such reference. */
    private static void check(EncodingPart part) {
        Encoding encoding = part.encoding();
        try {
            for (InstanceSize size : part.census().all()) {
                BadInputException.require(
                        size.domains().size() == encoding.domains()
                                && size.tuples().size() == encoding.relations().size()
                                && size.domains().stream().allMatch(values -> values > 0)
                                && size.tuples().stream().allMatch(count -> count >= 0),
                        "a size does not fit the encoding");
                encoding.requireWritable(size);
            }
            BadInputException.require(
                    part.laws().size() == encoding.relations().size()
                            && encoding.dataRules().stream()
                                    .allMatch(rule -> rule.relation() >= 0
                                            && rule.relation() < part.laws().size())
                            && IntStream.range(0, part.laws().size())
                                    .noneMatch(r -> encoding.rulesOf(r).isEmpty()),
                    "each relation of the encoding needs a law and a data rule");
            InstanceSize first = part.census().all().get(0);
            new Planter(encoding, part.laws(), first.sizes()).candidate(first.tuples(), new Rng(0));
        } catch (IndexOutOfBoundsException e) {
            throw new BadInputException(
                    "the encoding refers to an array, a slot, a relation or a size that it does not have", e);
        }
    }
}
