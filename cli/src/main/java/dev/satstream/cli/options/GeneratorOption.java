package dev.satstream.cli.options;

import dev.satstream.cli.Terminal;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.ProfilePart;
import picocli.CommandLine.Option;

/** Which generator a profile is made for or read by. */
public final class GeneratorOption {
    @Option(
            names = "--generator",
            paramLabel = "G",
            defaultValue = "auto",
            description = "auto, recombine, rewire, or shapes, whose profile holds no clause of the benchmark.")
    public GeneratorChoice choice;

    /** Says which generator a profile gets, and why. */
    public static void explain(Profile profile, Terminal terminal) {
        ProfilePart part = profile.parts().get(0);
        terminal.note("generator: " + part.generator() + ", since " + part.reason());
    }
}
