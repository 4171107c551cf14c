/** The {@code rewire} generator: a real formula with its literals swapped between clauses. */
@NullMarked
package dev.satstream.generators.rewire;

import org.jspecify.annotations.NullMarked;
