/** A batch of formulas as a graph and as a linear system. */
@NullMarked
package dev.satstream.model.graph;

import org.jspecify.annotations.NullMarked;
