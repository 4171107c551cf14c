package dev.satstream.cli.files;

import dev.satstream.cli.console.BaseCommand;
import java.util.List;

/** The commands that work on files alone. */
public final class FileCommands {
    private FileCommands() {}

    /** New instances, in the order of the help. */
    public static List<BaseCommand> create() {
        return List.of(
                new BenchmarkCommand(),
                new InspectCommand(),
                new ProfileCommand(),
                new GenerateCommand(),
                new VerifyCommand(),
                new AuditCommand(),
                new PredictCommand());
    }
}
