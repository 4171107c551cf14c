/** Formulas whose labels are proved by construction. Start at {@link dev.satstream.producer.generate.FormulaStream}. */
@NullMarked
package dev.satstream.producer.generate;

import org.jspecify.annotations.NullMarked;
