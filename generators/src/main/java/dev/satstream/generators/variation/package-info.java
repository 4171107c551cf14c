/**
 * What the generators share that keep train formulas in the profile as they are, and draw variations of them.
 *
 * <p>Such a generator is a {@code VariationGenerator} that gives a {@code Variation}. The stored form, the trial of which labels the
 * solver can find, and the family are all here.
 */
@NullMarked
package dev.satstream.generators.variation;

import org.jspecify.annotations.NullMarked;
