/** The tensor operations that a network is written in, and that an engine implements. */
@NullMarked
package dev.satstream.model.tensor;

import org.jspecify.annotations.NullMarked;
