package dev.satstream.producer.generate;

import dev.satstream.producer.profile.ProfilePart;

/** A part of a profile whose formulas depend on the {@link GeneratorSettings}. */
public interface Tunable extends ProfilePart {
    ProfilePart with(GeneratorSettings settings);
}
