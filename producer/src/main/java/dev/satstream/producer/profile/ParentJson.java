package dev.satstream.producer.profile;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.Assignment;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Certificate;
import dev.satstream.core.Formula;
import dev.satstream.producer.mutate.BlockPool;
import dev.satstream.producer.mutate.Parent;
import dev.satstream.producer.mutate.Recombined;
import dev.satstream.producer.mutate.Rewired;
import dev.satstream.producer.mutate.Variant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** How {@link Parents} are stored in a profile. The profile's id is taken of this text, so it must never change. */
final class ParentJson {
    private static final String FIELD = "structure";
    private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

    private ParentJson() {}

    static Map<String, String> fields(Parents parents) {
        return Map.of(
                FIELD,
                "{\n    \"generator\": " + JSON.textNode(parents.generator()) + ",\n    \"revision\": "
                        + parents.revision() + ",\n    \"reason\": " + JSON.textNode(parents.reason()) + ",\n    "
                        + content(parents.all()) + "\n  }");
    }

    /** One pool or parent a line. */
    static String content(List<Parent> parents) {
        Map<BlockPool, Integer> pools = new LinkedHashMap<>();
        String lines = lines(parents.stream()
                .map(parent -> write(parent, pool -> pools.computeIfAbsent(pool, first -> pools.size()))));
        return "\"pools\": " + lines(pools.keySet().stream().map(ParentJson::write)) + ",\n    \"parents\": " + lines;
    }

    private static String lines(Stream<ObjectNode> nodes) {
        return nodes.map(node -> "\n      " + node).collect(Collectors.joining(",", "[", "\n    ]"));
    }

    /** What a parent adds to the file, without its pool. */
    static int bytes(Parent parent) {
        return write(parent, pool -> 0).toString().length() + 16;
    }

    static int bytes(BlockPool pool) {
        return write(pool).toString().length() + 16;
    }

    private static String pack(Formula clauses) {
        return PackedInts.pack(IntStream.of(clauses.terminated()));
    }

    private static ObjectNode write(BlockPool pool) {
        return JSON.objectNode()
                .put("variables", pool.skeleton().variables())
                .put("skeleton", pack(pool.skeleton()))
                .put("clauses", pack(pool.clauses()))
                .put("sizes", PackedInts.pack(IntStream.range(0, pool.blocks()).map(pool::size)))
                .put(
                        "weights",
                        PackedInts.pack(IntStream.range(0, pool.blocks()).map(pool::weight)));
    }

    private static ObjectNode write(Parent parent, ToIntFunction<BlockPool> numbers) {
        ObjectNode node = JSON.objectNode();
        if (parent.variant() instanceof Recombined recombined) {
            node.put("pool", numbers.applyAsInt(recombined.pool())).put("blocks", PackedInts.pack(recombined.blocks()));
        } else if (parent.variant() instanceof Rewired rewired) {
            node.put("variables", rewired.formula().variables())
                    .put("clauses", pack(rewired.formula()))
                    .put("classes", PackedInts.pack(rewired.classes()))
                    .put("random_signs", rewired.hasRandomSigns());
        }
        if (parent.certificate() instanceof Certificate.Witness witness) {
            node.put("witness", pack(witness.assignment()));
        } else if (parent.certificate() instanceof Certificate.Refutation refutation) {
            node.put("lemmas", pack(refutation.lemmas()))
                    .put(
                            "core",
                            PackedInts.pack(IntStream.range(0, parent.core().length())
                                    .map(c -> parent.core().get(c) ? 1 : 0)));
        }
        Assignment guide = parent.guide();
        return guide == null ? node : node.put("guide", pack(guide));
    }

    private static String pack(Assignment assignment) {
        return PackedInts.pack(IntStream.of(assignment.literals()).filter(literal -> literal > 0));
    }

    /** Checks every certificate, so that no damage to the file can give a wrong label. */
    static Optional<ProfilePart> read(JsonNode root) {
        if (!root.has(FIELD)) {
            return Optional.empty();
        }
        JsonNode node = root.path(FIELD);
        List<BlockPool> pools = new ArrayList<>();
        ProfileJson.list(node, "pools")
                .forEach(pool -> pools.add(new BlockPool(
                        clauses(pool, "skeleton"),
                        clauses(pool, "clauses"),
                        PackedInts.unpack(pool, "sizes"),
                        PackedInts.unpack(pool, "weights"))));
        List<Parent> parents = new ArrayList<>();
        ProfileJson.list(node, "parents").forEach(parent -> parents.add(readParent(parent, pools)));
        IntStream.range(0, parents.size())
                .parallel()
                .mapToObj(i -> parents.get(i).flaw().map(flaw -> "parent " + (i + 1) + " is damaged: " + flaw))
                .flatMap(Optional::stream)
                .findFirst()
                .ifPresent(flaw -> {
                    throw new BadInputException(flaw);
                });
        return Optional.of(new Parents(
                node.path("generator").asText(),
                ProfileJson.integer(node.path("revision"), "revision"),
                node.path("reason").asText(),
                parents));
    }

    private static Formula clauses(JsonNode node, String field) {
        return Formula.of(ProfileJson.integer(node.path("variables"), "variables"), PackedInts.unpack(node, field));
    }

    private static Parent readParent(JsonNode node, List<BlockPool> pools) {
        Variant variant;
        if (node.has("pool")) {
            int pool = ProfileJson.integer(node.path("pool"), "pool");
            BadInputException.require(pool >= 0 && pool < pools.size(), "there is no pool " + pool);
            variant = new Recombined(pools.get(pool), PackedInts.unpack(node, "blocks"));
        } else {
            variant = new Rewired(
                    clauses(node, "clauses"),
                    PackedInts.unpack(node, "classes"),
                    node.path("random_signs").asBoolean());
        }
        int variables = variant.formula().variables();
        BitSet core = new BitSet();
        if (node.has("witness")) {
            return new Parent(
                    variant,
                    new Certificate.Witness(Assignment.ofLiterals(variables, PackedInts.unpack(node, "witness"))),
                    core,
                    null);
        }
        int[] inCore = PackedInts.unpack(node, "core");
        IntStream.range(0, inCore.length).filter(c -> inCore[c] != 0).forEach(core::set);
        return new Parent(
                variant,
                new Certificate.Refutation(Formula.of(variables, PackedInts.unpack(node, "lemmas"))),
                core,
                node.has("guide") ? Assignment.ofLiterals(variables, PackedInts.unpack(node, "guide")) : null);
    }
}
