package dev.satstream.producer.mutate;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import java.util.BitSet;

/** A formula that knows how it may vary. Immutable. */
public abstract sealed class Variant permits Recombined, Rewired {
    /** No clause names a variable twice. */
    public abstract Formula formula();

    abstract Variant mutated(Mutation mutation, Rng rng);

    /** A formula of the same kind whose label is not known, with a share from 0 to 1 of it drawn again. */
    public final Variant redrawn(double rate, Rng rng) {
        return mutated(new Mutation(rate, new BitSet(), null), rng);
    }
}
