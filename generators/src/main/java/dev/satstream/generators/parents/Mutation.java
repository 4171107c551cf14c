package dev.satstream.generators.parents;

import dev.satstream.core.Assignment;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * How much of a formula is drawn again, and what must hold afterwards.
 *
 * @param rate from 0 to 1: the share of what may change that does
 * @param kept clauses that stay as they are
 * @param witness an assignment that must go on satisfying every other clause
 */
public record Mutation(double rate, BitSet kept, @Nullable Assignment witness) {}
