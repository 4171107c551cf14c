package dev.satstream.cli.options;

import dev.satstream.core.Weighted;
import dev.satstream.core.io.UserPaths;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.generate.SlackPreset;
import dev.satstream.producer.generate.UnsatMethod;
import dev.satstream.producer.profile.Profile;
import java.nio.file.Files;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What shapes a stream, beside its profile. */
public final class GeneratorOptions {
    @Option(names = "--seed", paramLabel = "S", description = "The seed of every random choice.")
    public long seed;

    @Option(
            names = "--unsat",
            paramLabel = "U",
            defaultValue = "refutation",
            description = "How UNSAT formulas are made: refutation, cube or resolution.")
    UnsatMethod unsat;

    @Option(
            names = "--slack",
            paramLabel = "P",
            defaultValue = "target",
            description = "How planted clauses get their slack: target, plain or quiet.")
    SlackPreset slack;

    @Option(
            names = "--refutation-depth",
            paramLabel = "D",
            description = "The depth of a refutation's tree, from 1 to 16.")
    int depth = GeneratorSettings.DEFAULT_DEPTH;

    @Option(
            names = "--variables",
            paramLabel = "N",
            description = "Scale the profile to formulas of this many variables.")
    @Nullable
    Integer variables;

    @Option(
            names = "--sat-share",
            paramLabel = "X",
            description = "The share of SAT formulas, from 0 to 1 (default: the profile's).")
    @Nullable
    Double satShare;

    public FormulaStream stream(Profile profile) {
        return FormulaStream.of(adjust(profile), settings(), seed);
    }

    /** Reads profiles that are each given as {@code FILE} or {@code FILE:WEIGHT}. */
    public FormulaStream stream(List<String> profiles) {
        return FormulaStream.mix(
                profiles.stream()
                        .map(text -> {
                            // A file's own name may end in a colon and a number.
                            Weighted file =
                                    Files.exists(UserPaths.of(text)) ? new Weighted(text, 1) : Weighted.parse(text);
                            return new FormulaStream.Source(
                                    adjust(Profile.read(UserPaths.of(file.name()))), file.weight());
                        })
                        .toList(),
                settings(),
                seed);
    }

    private GeneratorSettings settings() {
        return new GeneratorSettings(unsat, slack, depth);
    }

    private Profile adjust(Profile profile) {
        Profile balanced = satShare == null ? profile : profile.withSatShare(satShare);
        return variables == null ? balanced : balanced.withVariables(variables);
    }
}
