/**
 * The {@code constraints} generator: it reads a formula as whole constraints, and joins those anew. It never looks at the numbering.
 *
 * <p>Take a 3-colouring. A {@code Reading} groups the variables into {@code Parts}, here the three of each vertex. {@code ConstraintFinder}
 * groups the clauses that join parts into {@code Constraint}s, here the three of each edge, and {@code Kind} tells which are alike. That gives a
 * {@code Hypergraph}. {@code ShortCycles} tests which kinds are joined at random, as the edges are; the others are the encoder's own
 * structure, and stay. {@code ConstraintGenerator} takes the reading under which the most clauses are random. {@code Invariants} notes what all
 * train formulas have in common, such as that no edge is there twice, and {@code Mixer} moves the constraints within those.
 */
@NullMarked
package dev.satstream.generators.constraints;

import org.jspecify.annotations.NullMarked;
