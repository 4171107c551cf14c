/** Trains and serves graph networks. Each job has a package of its own below this one. */
@NullMarked
package dev.satstream.trainer;

import org.jspecify.annotations.NullMarked;
