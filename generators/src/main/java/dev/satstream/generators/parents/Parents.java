package dev.satstream.generators.parents;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Digests;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
import dev.satstream.producer.profile.JsonFields;
import dev.satstream.producer.profile.ProfilePart;
import dev.satstream.producer.profile.Template;
import dev.satstream.producer.profile.TrainSplit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The part of a profile that holds parents. */
public final class Parents implements ProfilePart {
    /** The most that they add to a profile. */
    public static final int MAX_BYTES = 16 << 20;

    private record Children(Parent parent, int size) implements Template {
        @Override
        public Instance generate(Rng rng) {
            return parent.child(rng);
        }

        @Override
        public Formula candidate(Rng rng) {
            return parent.variant().redrawn(1, rng).formula();
        }
    }

    private record Stored(List<ObjectNode> pools, List<ObjectNode> parents) {}

    private final String generator;
    private final String reason;
    private final List<Parent> all;

    private Parents(String generator, String reason, List<Parent> all) {
        this.generator = generator;
        this.reason = reason;
        this.all = all;
    }

    /**
     * Solves for parents of both labels.
     *
     * @param draws whether variants are as good as the originals, so that they can be further parents
     */
    public static Parents solve(
            String generator, String reason, TrainSplit split, List<Original> originals, boolean draws, long maxBytes) {
        Parents parents = new Parents(
                generator,
                split.withDeclined(reason),
                Stream.of(Label.values())
                        .flatMap(label -> new ParentSearch(split, label, maxBytes / 2).find(originals, draws).stream())
                        .toList());
        for (Label label : Label.values()) {
            BadSettingException.require(
                    parents.canGenerate(label) || split.with(label).isEmpty(),
                    "the " + generator + " generator needs a certificate for one " + label
                            + " formula at least, and Sat4j found none within its limits",
                    Setting.GENERATOR);
        }
        return parents;
    }

    /** Checks every certificate, so that no damage to the file can give a wrong label. */
    public static Parents read(JsonNode json, Function<JsonNode, Variant> variants) {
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
        return new Parents(json.path("generator").asText(), json.path("reason").asText(), all);
    }

    /** What a parent or a pool adds to the file. */
    public static int bytes(ObjectNode stored) {
        return stored.toString().length() + 16;
    }

    @Override
    public String generator() {
        return generator;
    }

    @Override
    public String reason() {
        return reason;
    }

    @Override
    public boolean holdsClauses() {
        return true;
    }

    @Override
    public boolean canGenerate(Label label) {
        return all.stream().anyMatch(parent -> parent.label() == label);
    }

    @Override
    public List<Template> templates(Label label) {
        return all.stream()
                .filter(parent -> parent.label() == label)
                .<Template>map(
                        parent -> new Children(parent, size(parent.variant().formula())))
                .toList();
    }

    private static int size(Formula formula) {
        return Math.max(formula.variables(), Math.max(formula.clauses(), formula.literals()));
    }

    private Stored stored() {
        Map<Variant.Pool, Integer> pools = new LinkedHashMap<>();
        List<ObjectNode> parents = all.stream()
                .map(parent ->
                        parent.write(parent.variant().json(pool -> pools.computeIfAbsent(pool, first -> pools.size()))))
                .toList();
        return new Stored(pools.keySet().stream().map(Variant.Pool::json).toList(), parents);
    }

    @Override
    public void write(ObjectNode json) {
        Stored stored = stored();
        json.putArray("pools")
                .addAll(stored.pools().stream().map(JsonFields::oneLine).toList());
        json.putArray("parents")
                .addAll(stored.parents().stream().map(JsonFields::oneLine).toList());
    }

    /** Stored topics name their profile by a digest of this very text, so not even its spaces may change. */
    @Override
    public long hash(long before) {
        Function<List<ObjectNode>, String> lines =
                nodes -> nodes.stream().map(node -> "\n      " + node).collect(Collectors.joining(",", "[", "\n    ]"));
        Stored stored = stored();
        String text = generator + "1\"pools\": " + lines.apply(stored.pools()) + ",\n    \"parents\": "
                + lines.apply(stored.parents());
        return Rng.combine(before, Long.parseUnsignedLong(Digests.shortId(text), 16));
    }
}
