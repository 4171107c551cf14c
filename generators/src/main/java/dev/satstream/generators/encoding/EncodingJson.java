package dev.satstream.generators.encoding;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Rng;
import dev.satstream.generators.encoding.draw.DataConstraints;
import dev.satstream.generators.encoding.draw.Planter;
import dev.satstream.generators.encoding.encoder.DataRule;
import dev.satstream.generators.encoding.encoder.Encoding;
import dev.satstream.generators.encoding.encoder.Guard;
import dev.satstream.generators.encoding.encoder.InstanceSize;
import dev.satstream.generators.encoding.encoder.Layout;
import dev.satstream.generators.encoding.encoder.Pattern;
import dev.satstream.generators.encoding.encoder.Relation;
import dev.satstream.generators.encoding.encoder.Rule;
import dev.satstream.generators.encoding.size.SizeDistribution;
import dev.satstream.producer.profile.JsonFields;
import dev.satstream.producer.profile.RecordForms;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** How a profile stores an {@link EncodingFamily}. */
final class EncodingJson {
    private static final RecordForms FORMS = new RecordForms(Map.ofEntries(
            Map.entry(Layout.Axis.class, "domain shorter"),
            Map.entry(Rule.class, "pattern guard"),
            Map.entry(Pattern.class, "atoms domains"),
            Map.entry(Pattern.Atom.class, "positive array terms"),
            Map.entry(Guard.class, "spans diagonal"),
            Map.entry(Guard.Span.class, "domain gaps"),
            Map.entry(Guard.Gap.class, "least exact"),
            Map.entry(Relation.class, "domains lists"),
            Map.entry(DataRule.class, "pattern guards relation view"),
            Map.entry(DataConstraints.class, "degrees connected in_blocks selfless clash_free noise"),
            Map.entry(DataConstraints.Degrees.class, "never_zero never_full spread"),
            Map.entry(InstanceSize.class, "domains tuples")));

    private EncodingJson() {}

    static void write(EncodingFamily family, boolean prefersSolver, ObjectNode json) {
        Encoding encoding = family.encoding();
        put(json, "arrays", encoding.layout().arrays());
        put(json, "rules", encoding.rules());
        put(json, "fixed", encoding.fixed());
        put(json, "relations", encoding.relations());
        put(json, "data_rules", encoding.dataRules());
        put(json, "laws", family.constraints());
        json.put("shuffled", family.shuffled())
                .put("at_threshold", family.atThreshold())
                .put("unsat_limit", family.unsatLimit());
        // Its place among the fields is part of a profile's id.
        if (prefersSolver) {
            json.put("prefers_solver", true);
        }
        put(json, "sat_sizes", family.distribution().sat());
        put(json, "unsat_sizes", family.distribution().unsat());
    }

    private static void put(ObjectNode json, String field, List<?> values) {
        ArrayNode list = json.putArray(field);
        values.forEach(value -> list.add(FORMS.write(value)));
    }

    static EncodingFamily read(JsonNode json) {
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
        EncodingFamily family = new EncodingFamily(
                encoding,
                json.path("shuffled").asBoolean(),
                list(json, "laws", DataConstraints.class),
                new SizeDistribution(
                        list(json, "sat_sizes", InstanceSize.class), list(json, "unsat_sizes", InstanceSize.class)),
                json.path("at_threshold").asBoolean(),
                JsonFields.integer(json.path("unsat_limit"), "unsat_limit"));
        check(family);
        return family;
    }

    private static <T> List<T> list(JsonNode json, String field, Class<T> type) {
        List<T> values = new ArrayList<>();
        for (JsonNode value : JsonFields.list(json, field)) {
            values.add(FORMS.read(value, type, "entry " + (values.size() + 1) + " of '" + field + "'"));
        }
        return values;
    }

    /** The parts refer to each other by their places. Drawing one instance follows every such reference. */
    private static void check(EncodingFamily family) {
        Encoding encoding = family.encoding();
        try {
            for (InstanceSize size : family.distribution().all()) {
                BadInputException.require(
                        size.domains().size() == encoding.domains()
                                && size.tuples().size() == encoding.relations().size()
                                && size.domains().stream().allMatch(values -> values > 0)
                                && size.tuples().stream().allMatch(count -> count >= 0),
                        "a size does not fit the encoding");
                encoding.requireWritable(size);
            }
            BadInputException.require(
                    family.constraints().size() == encoding.relations().size()
                            && encoding.dataRules().stream()
                                    .allMatch(rule -> rule.relation() >= 0
                                            && rule.relation()
                                                    < family.constraints().size())
                            && IntStream.range(0, family.constraints().size())
                                    .noneMatch(r -> encoding.rulesOf(r).isEmpty()),
                    "each relation of the encoding needs constraints and a data rule");
            InstanceSize first = family.distribution().all().get(0);
            new Planter(encoding, family.constraints(), first.sizes()).candidate(first.tuples(), new Rng(0));
        } catch (IndexOutOfBoundsException e) {
            throw new BadInputException(
                    "the encoding refers to an array, a slot, a relation or a size that it does not have", e);
        }
    }
}
