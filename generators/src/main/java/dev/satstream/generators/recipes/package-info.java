/** G4SATBench's recipes, as samplers. */
@NullMarked
package dev.satstream.generators.recipes;

import org.jspecify.annotations.NullMarked;
