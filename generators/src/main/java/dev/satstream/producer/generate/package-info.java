/** The stream of formulas that a profile gives. */
@NullMarked
package dev.satstream.producer.generate;

import org.jspecify.annotations.NullMarked;
