package dev.satstream.generators.rewire;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.generators.parents.Mutation;
import dev.satstream.generators.parents.PackedInts;
import dev.satstream.generators.parents.Variant;
import dev.satstream.generators.structure.Communities;
import dev.satstream.generators.structure.VariableGraph;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * A formula that varies by swapping literals of one class between clauses, which keeps every width and every count of
 * occurrences. Where the benchmark's signs are random, a class is a community and the signs are drawn again too. In stored profiles of structured formulas, a class is a role in the encoding.
 */
public final class Rewired implements Variant {
    private final Formula formula;
    private final int[] classes;
    private final boolean randomSigns;

    /** Takes over the classes, of which there is one for each literal's slot. */
    Rewired(Formula formula, int[] classes, boolean randomSigns) {
        BadInputException.require(
                classes.length == 2 * formula.variables()
                        && IntStream.of(classes).allMatch(one -> one >= 0 && one < classes.length),
                "a parent needs a class for each literal");
        this.formula = formula;
        this.classes = classes;
        this.randomSigns = randomSigns;
    }

    /** No clause may name a variable twice. */
    static Rewired of(Formula formula) {
        Communities communities = new Communities(VariableGraph.of(formula));
        return new Rewired(
                formula,
                IntStream.range(0, 2 * formula.variables())
                        .map(slot -> communities.of(slot / 2))
                        .toArray(),
                true);
    }

    public static Rewired read(JsonNode json) {
        return new Rewired(
                PackedInts.clauses(json, "clauses"),
                PackedInts.unpack(json, "classes"),
                json.path("random_signs").asBoolean());
    }

    @Override
    public ObjectNode json(ToIntFunction<Pool> pools) {
        return JsonNodeFactory.instance
                .objectNode()
                .put("variables", formula.variables())
                .put("clauses", PackedInts.pack(formula))
                .put("classes", PackedInts.pack(IntStream.of(classes)))
                .put("random_signs", randomSigns);
    }

    @Override
    public Formula formula() {
        return formula;
    }

    @Override
    public Variant mutated(Mutation mutation, Rng rng) {
        return new Rewired(new Rewiring(formula, classes, randomSigns, mutation, rng).run(), classes, randomSigns);
    }
}
