/** What {@code recombine} and {@code rewire} share: solved formulas, whose children inherit their certificates. */
@NullMarked
package dev.satstream.generators.parents;

import org.jspecify.annotations.NullMarked;
