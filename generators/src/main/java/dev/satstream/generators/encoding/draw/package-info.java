/** Draws the data of new instances under the constraints that the real ones meet, and builds labels in. */
@NullMarked
package dev.satstream.generators.encoding.draw;

import org.jspecify.annotations.NullMarked;
