package dev.satstream.generators.family;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import org.jspecify.annotations.Nullable;

/**
 * A formula whose label is not known yet.
 *
 * @param witness a model that came with it, and has been checked
 */
public record Draw(Formula formula, @Nullable Assignment witness) {
    public Draw(Formula formula) {
        this(formula, null);
    }
}
