/** Reading the points back, as curves and as files. */
@NullMarked
package dev.satstream.evaluator.curves;

import org.jspecify.annotations.NullMarked;
