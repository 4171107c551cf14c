/** The {@code subformulas} generator: what is left of a real formula after some decisions and unit propagation. */
@NullMarked
package dev.satstream.generators.subformulas;

import org.jspecify.annotations.NullMarked;
