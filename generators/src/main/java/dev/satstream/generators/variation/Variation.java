package dev.satstream.generators.variation;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.family.Nature;
import dev.satstream.generators.family.Template;
import java.util.List;
import java.util.Optional;

/**
 * A way to draw new formulas from {@link Example}s. It is one template for all of them and for both labels. If each label drew from the
 * examples that have it, a network would tell a formula's label by the example that it came from.
 */
public interface Variation extends Template {
    Nature nature();

    /** Why it suits the benchmark, as a clause that follows "since". */
    String reason();

    /** As {@link Family#details}. */
    default List<String> details() {
        return List.of();
    }

    /** Whether it constructs SAT formulas. UNSAT ones are always left to the solver. */
    default boolean plants() {
        return false;
    }

    /** As {@link Family#withVariables}. */
    default Optional<Variation> withVariables(int variables) {
        return Optional.empty();
    }

    /** Identity will do, and comparing the examples would take longer than drawing. */
    @Override
    @SuppressWarnings("ReferenceEquality")
    default boolean drawsLike(Template other) {
        return other == this;
    }

    /** Adds to a profile what would take long to find again from the examples. */
    default void store(ObjectNode json) {}
}
