package dev.satstream.experiments;

import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.generate.SlackPreset;
import dev.satstream.producer.generate.UnsatMethod;
import java.util.Locale;

/** What a trial trains on. */
enum TrainingData {
    /** The paper's Algorithms 1 and 2. */
    TARGET_AWARE(UnsatMethod.CUBE, SlackPreset.TARGET),
    GENERIC(UnsatMethod.RESOLUTION, SlackPreset.PLAIN),
    REFUTATION(UnsatMethod.REFUTATION, SlackPreset.TARGET),
    /** The benchmark's train split alone. */
    REAL(UnsatMethod.CUBE, SlackPreset.TARGET),
    /** The train split and target-aware formulas, in proportion to their numbers. */
    MIXED(UnsatMethod.CUBE, SlackPreset.TARGET);

    @SuppressWarnings("ImmutableEnumChecker") // A record of enums and a number.
    final GeneratorSettings settings;

    TrainingData(UnsatMethod unsat, SlackPreset slack) {
        settings = new GeneratorSettings(unsat, slack, GeneratorSettings.DEFAULT_DEPTH);
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
