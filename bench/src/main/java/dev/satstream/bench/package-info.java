/** Speed measurements. Each compares two things within one run, so its result is a ratio. */
@NullMarked
package dev.satstream.bench;

import org.jspecify.annotations.NullMarked;
