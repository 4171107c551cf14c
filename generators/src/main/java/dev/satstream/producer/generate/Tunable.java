package dev.satstream.producer.generate;

import dev.satstream.generators.family.Family;

/** A family whose formulas depend on the {@link GeneratorSettings}. */
public interface Tunable extends Family {
    Family with(GeneratorSettings settings);
}
