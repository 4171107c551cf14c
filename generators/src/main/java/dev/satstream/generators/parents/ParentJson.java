package dev.satstream.generators.parents;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Digests;
import dev.satstream.core.Rng;
import dev.satstream.generators.family.Family;
import dev.satstream.producer.profile.Generator;
import dev.satstream.producer.profile.JsonFields;
import dev.satstream.producer.profile.ProfilePart;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** How a profile stores {@link Parents}. */
public abstract class ParentJson implements Generator {
    /** What a parent adds to the file. */
    static int bytes(ObjectNode stored) {
        return stored.toString().length() + 16;
    }

    /** Checks every certificate, so that no damage to the file can give a wrong label. */
    protected final Family read(JsonNode json, Function<JsonNode, Variant> variants) {
        List<Parent> all = JsonFields.list(json, "parents")
                .valueStream()
                .map(parent -> Parent.read(variants.apply(parent), parent))
                .toList();
        IntStream.range(0, all.size())
                .parallel()
                .mapToObj(i -> all.get(i).flaw().map(flaw -> "parent " + (i + 1) + " is damaged: " + flaw))
                .flatMap(Optional::stream)
                .findFirst()
                .ifPresent(flaw -> {
                    throw new BadInputException(flaw);
                });
        return new Parents(name(), all);
    }

    @Override
    public final void write(ProfilePart part, ObjectNode json) {
        Map<Variant.Pool, Integer> numbers = new LinkedHashMap<>();
        ArrayNode pools = json.putArray("pools");
        ArrayNode parents = json.putArray("parents");
        for (Parent parent : ((Parents) part.family()).all) {
            parents.add(JsonFields.oneLine(parent.write(
                    parent.variant().json(pool -> numbers.computeIfAbsent(pool, first -> numbers.size())))));
        }
        numbers.keySet().forEach(pool -> pools.add(JsonFields.oneLine(pool.json())));
    }

    /** Stored topics name their profile by a digest of this very text, so not even its spaces may change. */
    @Override
    public final long digest(ProfilePart part, long before) {
        ObjectNode json = JsonNodeFactory.instance.objectNode();
        write(part, json);
        UnaryOperator<String> lines = field -> json.path(field)
                .valueStream()
                .map(node -> "\n      " + node)
                .collect(Collectors.joining(",", "[", "\n    ]"));
        String text = name() + "1\"pools\": " + lines.apply("pools") + ",\n    \"parents\": " + lines.apply("parents");
        return Rng.combine(before, Long.parseUnsignedLong(Digests.shortId(text), 16));
    }
}
