/** Writes formulas to a folder, with the label files that other tools read. */
@NullMarked
package dev.satstream.generators.export;

import org.jspecify.annotations.NullMarked;
