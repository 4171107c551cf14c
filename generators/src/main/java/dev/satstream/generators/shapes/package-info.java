/** The {@code shapes} generator: random clauses with a benchmark's sizes, widths and slack, around a planted certificate. */
@NullMarked
package dev.satstream.generators.shapes;

import org.jspecify.annotations.NullMarked;
