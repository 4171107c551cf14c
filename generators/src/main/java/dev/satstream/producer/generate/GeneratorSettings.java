package dev.satstream.producer.generate;

import dev.satstream.core.BadInputException;
import java.util.Locale;

/**
 * The choices that shape a stream, beside its profile and seed.
 *
 * @param depth of a refutation's decision tree; it costs at most 2^depth propagation passes
 */
public record GeneratorSettings(UnsatMethod unsat, SlackPreset slack, int depth) {
    public static final int DEFAULT_DEPTH = 4;
    public static final GeneratorSettings DEFAULT =
            new GeneratorSettings(UnsatMethod.REFUTATION, SlackPreset.TARGET, DEFAULT_DEPTH);

    public GeneratorSettings {
        BadInputException.require(depth >= 1 && depth <= 16, "the refutation depth must be from 1 to 16");
    }

    public GeneratorSettings withUnsat(UnsatMethod method) {
        return new GeneratorSettings(method, slack, depth);
    }

    /** As a record's provenance has them, such as {@code r1/cube/target}. */
    public String describe() {
        return ("r1/" + unsat + (unsat == UnsatMethod.REFUTATION ? "-" + depth : "") + "/" + slack)
                .toLowerCase(Locale.ROOT);
    }
}
