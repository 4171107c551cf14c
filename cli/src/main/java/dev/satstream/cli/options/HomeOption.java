package dev.satstream.cli.options;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.core.Names;
import java.nio.file.Path;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Where satstream keeps what it stores. */
public final class HomeOption {
    static final Path DEFAULT =
            Path.of(requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home")), ".satstream");

    @Option(
            names = "--home",
            paramLabel = "DIR",
            showDefaultValue = CommandLine.Help.Visibility.NEVER,
            description = "Holds the embedded cluster, checkpoints and models (default: ~/.satstream).")
    public Path path = DEFAULT;

    static Path runFolder(Path home, String run) {
        return home.resolve("runs").resolve(Names.check("run", run));
    }

    public Path runFolder(String run) {
        return runFolder(path, run);
    }
}
