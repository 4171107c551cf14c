/**
 * The {@code circuit} generator: it makes equivalence-checking miters of new circuits, with their labels built in.
 *
 * <p>{@code GateFinder} and {@code Miter} read the real circuits from CNF, and {@code Aiger} from a design. {@code Crossover} makes
 * a new circuit of them, {@code Resynthesis} a second one with the proof that the two are equal, and {@code Bugs} the SAT twin.
 */
@NullMarked
package dev.satstream.generators.circuit;

import org.jspecify.annotations.NullMarked;
