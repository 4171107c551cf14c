/** Formulas, assignments and certificates: the values that every other module passes around. */
@NullMarked
package dev.satstream.core;

import org.jspecify.annotations.NullMarked;
