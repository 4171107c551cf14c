package dev.satstream.cli.options;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.cli.console.Terminal;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Weighted;
import dev.satstream.core.io.UserPaths;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.profile.Profile;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A stream from profile files and samplers. */
public final class ProfileOptions extends GeneratorOptions {
    @Option(
            names = "--profile",
            order = -2,
            split = "\n",
            splitSynopsisLabel = "",
            paramLabel = "FILE",
            description = "A target profile. Repeat it, as FILE:WEIGHT, to mix several.")
    @Nullable
    List<String> profiles;

    @Mixin
    SamplerOption samplers;

    public FormulaStream stream(Terminal terminal) {
        BadInputException.require(profiles != null || samplers.isGiven(), "give a --profile or a --sampler");
        List<FormulaStream.Source> own = samplers.sources(labelling(), satShare, terminal);
        return terminal.during(
                PREPARING,
                () -> mix(
                        Stream.concat(
                                        requireNonNullElse(profiles, List.<String>of()).stream()
                                                .map(ProfileOptions::read),
                                        own.stream())
                                .flatMap(source ->
                                        sources(source.profile(), source.weight(), terminal::note, terminal::warn)
                                                .stream())
                                .toList(),
                        seed,
                        terminal::note));
    }

    private static FormulaStream.Source read(String text) {
        // A file's own name may end in a colon and a number.
        Weighted file = Files.exists(UserPaths.of(text)) ? new Weighted(text, 1) : Weighted.parse(text);
        return new FormulaStream.Source(Profile.read(UserPaths.of(file.name())), file.weight());
    }
}
