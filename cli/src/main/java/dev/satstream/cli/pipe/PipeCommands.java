package dev.satstream.cli.pipe;

import dev.satstream.cli.console.BaseCommand;
import java.util.List;

/** The commands that only Python has. One with the name of an ordinary command takes its place, and so its lines of a config file. */
public final class PipeCommands {
    private PipeCommands() {}

    /** New instances. */
    public static List<BaseCommand> create(PipeTerminal pipe) {
        return List.of(
                new StreamCommand(pipe),
                new SplitsCommand(pipe),
                new ReadCommand(pipe),
                new DescribeCommand(),
                new ScoreCommand());
    }
}
