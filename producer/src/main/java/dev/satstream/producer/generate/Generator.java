package dev.satstream.producer.generate;

import dev.satstream.core.Instance;

/** Fills one outline with clauses. Implementations are stateless, and draw only from the draft's random numbers. */
interface Generator {
    Instance generate(FormulaBuilder builder, GeneratorSettings settings);
}
