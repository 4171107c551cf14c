/** How far synthetic formulas are from real ones, and what gives their label away. */
@NullMarked
package dev.satstream.generators.audit;

import org.jspecify.annotations.NullMarked;
