package dev.satstream.cli.options;

import dev.satstream.cli.console.Terminal;
import dev.satstream.core.Weighted;
import dev.satstream.core.io.UserPaths;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.profile.Profile;
import java.nio.file.Files;
import java.util.List;
import picocli.CommandLine.Option;

/** A stream from profile files. */
public final class ProfileOptions extends GeneratorOptions {
    @Option(
            names = "--profile",
            required = true,
            order = -2,
            split = "\n",
            splitSynopsisLabel = "",
            paramLabel = "FILE",
            description = "A target profile. Repeat it, as FILE:WEIGHT, to mix several.")
    List<String> profiles;

    public FormulaStream stream(Terminal terminal) {
        return terminal.during(
                PREPARING,
                () -> mix(
                        profiles.stream()
                                .flatMap(text -> sources(text, terminal).stream())
                                .toList(),
                        seed,
                        terminal::note));
    }

    private List<FormulaStream.Source> sources(String text, Terminal terminal) {
        // A file's own name may end in a colon and a number.
        Weighted file = Files.exists(UserPaths.of(text)) ? new Weighted(text, 1) : Weighted.parse(text);
        return sources(Profile.read(UserPaths.of(file.name())), file.weight(), terminal::note, terminal::warn);
    }
}
