package dev.satstream.generators.family;

import dev.satstream.core.Formula;
import java.util.function.Predicate;

/** Tells whether a formula is an instance of a benchmark's problem. */
public interface InstanceTest extends Predicate<Formula> {
    /** What the formulas that pass are called. The test is the generator's own reading, so the name claims no more than that. */
    default String instances() {
        return "true to the encoding as read";
    }

    /** Whether a variable's number says what it stands for, so that formulas can be compared clause by clause. */
    default boolean hasFixedNumbering() {
        return true;
    }
}
