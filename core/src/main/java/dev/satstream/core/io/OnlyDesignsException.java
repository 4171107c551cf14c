package dev.satstream.core.io;

import dev.satstream.core.BadInputException;

/** Formulas were asked for where there are only circuit designs. */
public final class OnlyDesignsException extends BadInputException {
    private static final long serialVersionUID = 1L;

    OnlyDesignsException(String name) {
        super(
                name
                        + " has circuit designs and no formulas; 'satstream profile' reads those, and 'satstream generate' then writes formulas of them");
    }
}
