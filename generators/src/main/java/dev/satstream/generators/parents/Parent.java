package dev.satstream.generators.parents;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import java.util.Optional;

/** A formula whose certificate also proves the label of its children. */
sealed interface Parent permits SatParent, UnsatParent {
    Variant variant();

    Label label();

    Instance child(Rng rng);

    /** Why the certificate would not hold for every child; empty if it does. */
    Optional<String> flaw();

    /** Adds the certificate to what is stored of the variant. */
    ObjectNode write(ObjectNode json);

    static Parent read(Variant variant, JsonNode json) {
        return json.has("witness") ? SatParent.read(variant, json) : UnsatParent.read(variant, json);
    }
}
