/** The {@code recombine} generator: the clauses that an encoder always writes, with blocks from several of its formulas. */
@NullMarked
package dev.satstream.generators.recombine;

import org.jspecify.annotations.NullMarked;
