/** Builds solver-labelled benchmarks to G4SATBench's recipes. */
@NullMarked
package dev.satstream.generators.recipes;

import org.jspecify.annotations.NullMarked;
