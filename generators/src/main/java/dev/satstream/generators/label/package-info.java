/** Gives formulas their labels and targets: the rule that chooses between a construction and the solver, and the solver's part. */
@NullMarked
package dev.satstream.generators.label;

import org.jspecify.annotations.NullMarked;
