package dev.satstream.producer.generate;

import dev.satstream.core.Instance;

/** One way to fill a shape with clauses and prove the label. It is stateless, and draws only from the builder's random numbers. */
interface Construction {
    Instance generate(FormulaBuilder builder, GeneratorSettings settings);
}
