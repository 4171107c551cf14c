package dev.satstream.generators.parents;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.Assignment;
import dev.satstream.core.Certificate;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import java.util.BitSet;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A parent whose children keep the clauses that its proof rests on, and draw the others again.
 *
 * @param guide an assignment that goes on satisfying the other clauses, which only stored profiles of structured formulas have
 */
record UnsatParent(
        Variant variant,
        Formula lemmas,
        BitSet core,
        @Nullable Assignment guide) implements Parent {
    static UnsatParent read(Variant variant, JsonNode json) {
        int variables = variant.formula().variables();
        int[] inCore = PackedInts.unpack(json, "core");
        BitSet core = new BitSet();
        IntStream.range(0, inCore.length).filter(c -> inCore[c] != 0).forEach(core::set);
        return new UnsatParent(
                variant,
                Formula.of(variables, PackedInts.unpack(json, "lemmas")),
                core,
                json.has("guide") ? PackedInts.assignment(json, "guide", variables) : null);
    }

    @Override
    public Label label() {
        return Label.UNSAT;
    }

    @Override
    public Instance child(Rng rng) {
        return Instance.refutedBy(
                variant.mutated(new Mutation(1, core, guide), rng).formula(), lemmas, null);
    }

    @Override
    public Optional<String> flaw() {
        Formula formula = variant.formula();
        return core.length() > formula.clauses()
                ? Optional.of("the core has more clauses than the formula")
                : new Certificate.Refutation(lemmas)
                        .flaw(Formula.of(
                                formula.variables(),
                                core.stream().mapToObj(formula::clause).toList()));
    }

    @Override
    public ObjectNode write(ObjectNode json) {
        json.put("lemmas", PackedInts.pack(lemmas))
                .put("core", PackedInts.pack(IntStream.range(0, core.length()).map(c -> core.get(c) ? 1 : 0)));
        return guide == null ? json : json.put("guide", PackedInts.pack(guide));
    }
}
