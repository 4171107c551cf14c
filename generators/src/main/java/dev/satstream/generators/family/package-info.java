/**
 * What every source of formulas gives. A reader turns a benchmark, a design or a sampler into a {@code Family}. That has a {@code
 * Template} for each size, which draws formulas and may have constructions that build a label in. The {@code label} package does
 * the rest.
 */
@NullMarked
package dev.satstream.generators.family;

import org.jspecify.annotations.NullMarked;
