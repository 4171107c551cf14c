/** Labels from Sat4j, for a stream with nothing planted or for a user's own formulas. */
@NullMarked
package dev.satstream.generators.label;

import org.jspecify.annotations.NullMarked;
