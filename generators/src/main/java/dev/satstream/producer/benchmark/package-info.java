/** Real, solver-labelled formulas: reading a benchmark folder, and building one to a recipe. */
@NullMarked
package dev.satstream.producer.benchmark;

import org.jspecify.annotations.NullMarked;
