package dev.satstream.pipeline.experiments;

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
    /** The train split alone, for as many steps as {@link #MIXED} takes. */
    REAL_LONGER(UnsatMethod.CUBE, SlackPreset.TARGET),
    /** The train split as often as {@link #REAL} sees it, with target-aware formulas on top. */
    MIXED(UnsatMethod.CUBE, SlackPreset.TARGET);

    @SuppressWarnings("ImmutableEnumChecker") // A record of enums and a number.
    final GeneratorSettings settings;

    TrainingData(UnsatMethod unsat, SlackPreset slack) {
        settings = new GeneratorSettings(unsat, slack, GeneratorSettings.DEFAULT_DEPTH);
    }

    boolean isSynthetic() {
        return this != REAL && this != REAL_LONGER && this != MIXED;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
