/** Finds the encoding that gives a benchmark's formulas back. {@code Recovery} leads the way. */
@NullMarked
package dev.satstream.generators.encoding.read;

import org.jspecify.annotations.NullMarked;
