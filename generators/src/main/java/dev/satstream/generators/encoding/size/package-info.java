/** The sizes of instances: those that a benchmark suggests for each label, and those at the threshold of a larger formula. */
@NullMarked
package dev.satstream.generators.encoding.size;

import org.jspecify.annotations.NullMarked;
