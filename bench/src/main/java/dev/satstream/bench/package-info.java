/** The benchmarks that need more than the commands. The scripts in {@code bench} say how to run them. */
@NullMarked
package dev.satstream.bench;

import org.jspecify.annotations.NullMarked;
