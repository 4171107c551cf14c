package dev.satstream.generators.solve;

import dev.satstream.core.Formula;
import java.util.BitSet;

/**
 * A refutation without the lemmas that it does not need.
 *
 * @param core the formula's clauses that it rests on; it refutes any formula that has those
 */
public record TrimmedProof(Formula lemmas, BitSet core) {}
