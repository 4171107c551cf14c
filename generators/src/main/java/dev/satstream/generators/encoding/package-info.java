/**
 * The {@code encoding} generator: it reads a benchmark's encoder back from its formulas, draws new instances of the problem, and
 * encodes them. A 3-colouring of a graph with 50 vertices and 115 edges goes through its stages like this:
 *
 * <ol>
 *   <li>{@code read} finds that the 150 variables are an array of 50 by 3. Each row has a clause of its own, which is a rule. The
 *       other clauses come in threes, one for each colour, so they are data: a relation of 115 pairs of vertices.
 *   <li>{@code encoder} holds that result. It writes the 115 edges as clauses again, and only an exact match counts.
 *   <li>{@code size} learns how many edges go with how many vertices, and where the threshold lies at other sizes.
 *   <li>{@code draw} makes a new graph of such a size: freely, around a colouring, or tightened until it has none.
 * </ol>
 */
@NullMarked
package dev.satstream.generators.encoding;

import org.jspecify.annotations.NullMarked;
