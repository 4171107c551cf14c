package dev.satstream.producer.generate;

/** How an UNSAT formula gets its contradiction. */
public enum UnsatMethod {
    /** Random clauses, changed just enough for a decision tree of fixed depth to refute them. The hardest to spot. */
    REFUTATION,
    /** The paper's Algorithm 2: all sign patterns over a few variables, among planted filler. Easy to spot. */
    CUBE,
    /** The paper's generic baseline: a backward resolution tree among random filler. */
    RESOLUTION
}
