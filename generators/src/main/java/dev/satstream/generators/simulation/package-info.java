/** The {@code simulation} generator: the benchmark's own circuit, with the output bits of new inputs. */
@NullMarked
package dev.satstream.generators.simulation;

import org.jspecify.annotations.NullMarked;
