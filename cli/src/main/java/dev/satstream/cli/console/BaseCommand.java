package dev.satstream.cli.console;

import dev.satstream.core.StopSignal;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What every command has: the common options, the terminal and the stop signal. */
@SuppressWarnings("NullAway.Init") // Set by start(), since picocli constructs the commands.
public abstract class BaseCommand {
    @Option(
            names = "--config",
            paramLabel = "FILE",
            order = 900,
            description = "A file of 'option = value' lines. SATSTREAM_* variables win over it.")
    @Nullable
    Path config;

    @Option(names = "--verbose", order = 901, description = "Show library logs and stack traces.")
    boolean verbose;

    protected Terminal terminal;
    private Shutdown shutdown;

    public final int start(Terminal target, Shutdown signals) {
        terminal = target;
        shutdown = signals;
        if (verbose) {
            Logging.beVerbose();
        }
        try {
            return execute();
        } catch (RuntimeException | Error e) {
            if (verbose) {
                terminal.trace(e);
            }
            throw e;
        }
    }

    /** The options that most people need, which lead a long help. With none, the help is one list. */
    public List<String> commonOptions() {
        return List.of();
    }

    /** Does the work and returns the exit code. */
    protected abstract int execute();

    /** From now on, Ctrl-C gives this signal and waits for the command to return. */
    protected final StopSignal stopSignal() {
        return shutdown.watch();
    }
}
