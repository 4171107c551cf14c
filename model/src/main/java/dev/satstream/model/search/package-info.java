/** The Lagrangian search that the default network steers: its multipliers, its best assignments, and the cores that they suggest. */
@NullMarked
package dev.satstream.model.search;

import org.jspecify.annotations.NullMarked;
