package dev.satstream.producer.generate;

import java.util.function.Supplier;

/** How an UNSAT formula gets its contradiction. */
public enum UnsatMethod {
    /** Random clauses, changed just enough for a decision tree of fixed depth to refute them. The hardest to spot. */
    REFUTATION(RefutationConstruction::new),
    /** The paper's Algorithm 2: all sign patterns over a few variables, among planted filler. Easy to spot. */
    CUBE(CubeConstruction::new),
    /** The paper's generic baseline: a backward resolution tree among random filler. */
    RESOLUTION(ResolutionConstruction::new);

    @SuppressWarnings("ImmutableEnumChecker") // Constructions are stateless.
    final Construction construction;

    UnsatMethod(Supplier<Construction> factory) {
        construction = factory.get();
    }
}
