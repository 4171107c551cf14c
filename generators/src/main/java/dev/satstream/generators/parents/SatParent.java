package dev.satstream.generators.parents;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.Assignment;
import dev.satstream.core.Certificate;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import java.util.BitSet;
import java.util.Optional;

/** A parent whose children get only clauses that its witness satisfies. */
record SatParent(Variant variant, Assignment witness) implements Parent {
    // With more, the witness shows through and children get easier than their parents.
    private static final double RATE = 0.5;

    static SatParent read(Variant variant, JsonNode json) {
        return new SatParent(
                variant,
                PackedInts.assignment(json, "witness", variant.formula().variables()));
    }

    @Override
    public Label label() {
        return Label.SAT;
    }

    @Override
    public Instance child(Rng rng) {
        return Instance.satisfiedBy(
                variant.mutated(new Mutation(RATE, new BitSet(), witness), rng).formula(), witness);
    }

    @Override
    public Optional<String> flaw() {
        return new Certificate.Witness(witness).flaw(variant.formula());
    }

    @Override
    public ObjectNode write(ObjectNode json) {
        return json.put("witness", PackedInts.pack(witness));
    }
}
