package dev.satstream.generators.circuit;

import dev.satstream.core.Keyed;

/** The order in which an encoder numbers a circuit's signals. */
enum Numbering implements Keyed {
    /** The inputs, and then each gate after those that it reads. */
    INPUTS_FIRST,
    /** The gates from the output down, and the inputs last, as ABC does. */
    OUTPUTS_FIRST,
    SHUFFLED
}
