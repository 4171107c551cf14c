package dev.satstream.pipeline.experiments;

import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.generate.SlackPreset;
import dev.satstream.producer.generate.UnsatMethod;
import dev.satstream.producer.profile.GeneratorChoice;
import java.util.Locale;

/** What a trial trains on. */
enum TrainingData {
    /** The paper's Algorithms 1 and 2. */
    TARGET_AWARE(UnsatMethod.CUBE, SlackPreset.TARGET),
    GENERIC(UnsatMethod.RESOLUTION, SlackPreset.PLAIN),
    REFUTATION(UnsatMethod.REFUTATION, SlackPreset.TARGET),
    /** The stream of the generator that suits the benchmark. */
    STREAM(UnsatMethod.REFUTATION, SlackPreset.TARGET),
    /** That generator's formulas with nothing planted, labelled by Sat4j. */
    SOLVER_LABELLED(UnsatMethod.REFUTATION, SlackPreset.TARGET),
    /** Half of {@link #STREAM} and half of {@link #REAL}, for as many steps as either takes alone. */
    BOTH(UnsatMethod.REFUTATION, SlackPreset.TARGET),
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

    GeneratorChoice generator() {
        return this == STREAM || this == SOLVER_LABELLED ? GeneratorChoice.AUTO : GeneratorChoice.SHAPES;
    }

    boolean isSynthetic() {
        return this != REAL && this != REAL_LONGER && this != MIXED && this != BOTH;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
