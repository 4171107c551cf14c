package dev.satstream.generators.parents;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import java.util.BitSet;
import java.util.function.ToIntFunction;

/** A formula that knows how it may vary. Immutable. */
public interface Variant {
    /** Data that several variants share, which a profile stores once. */
    interface Pool {
        ObjectNode json();
    }

    /** No clause names a variable twice. */
    Formula formula();

    Variant mutated(Mutation mutation, Rng rng);

    /** As a profile stores it. The function gives a pool's number there. */
    ObjectNode json(ToIntFunction<Pool> pools);

    /** A formula of the same kind whose label is not known, with a share from 0 to 1 of it drawn again. */
    default Variant redrawn(double rate, Rng rng) {
        return mutated(new Mutation(rate, new BitSet(), null), rng);
    }
}
