package dev.satstream.cli.options;

import dev.satstream.core.Names;
import dev.satstream.core.io.UserPaths;
import java.nio.file.Path;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Where satstream keeps what it stores. */
public final class HomeOption {
    static final Path DEFAULT = UserPaths.home().resolve(".satstream");

    @Option(
            names = "--home",
            paramLabel = "DIR",
            order = 800,
            showDefaultValue = CommandLine.Help.Visibility.NEVER,
            description = "Holds the embedded cluster, checkpoints and models (default: ~/.satstream).")
    public Path path = DEFAULT;

    public boolean isDefault() {
        return path.equals(DEFAULT);
    }

    static Path runFolder(Path home, String run) {
        return home.resolve("runs").resolve(Names.check("run", run));
    }

    public Path runFolder(String run) {
        return runFolder(path, run);
    }
}
