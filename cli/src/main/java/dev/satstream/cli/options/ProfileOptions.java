package dev.satstream.cli.options;

import dev.satstream.cli.console.Terminal;
import dev.satstream.producer.generate.FormulaStream;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A stream from profile files. */
public final class ProfileOptions {
    @Option(
            names = "--profile",
            required = true,
            split = "\n",
            splitSynopsisLabel = "",
            paramLabel = "FILE",
            description = "A target profile. Repeat it, as FILE:WEIGHT, to mix several.")
    List<String> profiles;

    @Mixin
    GeneratorOptions generator;

    public FormulaStream stream(Terminal terminal) {
        return generator.stream(profiles, terminal);
    }

    /** Says what the solver has given up on, if it was used. */
    public void report(Terminal terminal) {
        generator.report(terminal);
    }
}
