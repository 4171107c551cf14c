/** The SAT solver, with its proofs and backbones; other solvers, whose answers are checked; and a local search. */
@NullMarked
package dev.satstream.generators.solve;

import org.jspecify.annotations.NullMarked;
