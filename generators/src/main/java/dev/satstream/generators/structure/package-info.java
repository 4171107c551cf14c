/** A formula's structure: its graph, its communities and the roles of its literals. */
@NullMarked
package dev.satstream.generators.structure;

import org.jspecify.annotations.NullMarked;
