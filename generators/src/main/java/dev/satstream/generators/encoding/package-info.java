/**
 * The {@code encoding} generator: it reads a benchmark's encoder back from its formulas, draws new instances of the problem, and
 * encodes them. {@code Recovery} does the reading, and {@code Planter} the drawing.
 */
@NullMarked
package dev.satstream.generators.encoding;

import org.jspecify.annotations.NullMarked;
