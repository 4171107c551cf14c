package dev.satstream.producer.generate;

import java.util.function.Supplier;

/** How an UNSAT formula gets its contradiction. */
public enum UnsatMethod {
    /** Random clauses, changed just enough for a decision tree of fixed depth to refute them. The hardest to spot. */
    REFUTATION(RefutationGenerator::new),
    /** The paper's Algorithm 2: all sign patterns over a few variables, among planted filler. Easy to spot. */
    CUBE(CubeGenerator::new),
    /** The paper's generic baseline: a backward resolution tree among random filler. */
    RESOLUTION(ResolutionGenerator::new);

    @SuppressWarnings("ImmutableEnumChecker") // Generators are stateless.
    final Generator generator;

    UnsatMethod(Supplier<Generator> factory) {
        generator = factory.get();
    }
}
