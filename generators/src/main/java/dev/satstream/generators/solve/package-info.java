/** Sat4j, and the proofs that are taken from it. */
@NullMarked
package dev.satstream.generators.solve;

import org.jspecify.annotations.NullMarked;
