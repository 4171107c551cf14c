/** Sat4j, and the proofs that are taken from it. */
@NullMarked
package dev.satstream.producer.solve;

import org.jspecify.annotations.NullMarked;
