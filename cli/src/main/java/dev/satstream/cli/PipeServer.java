package dev.satstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.satstream.cli.console.BaseCommand;
import dev.satstream.cli.console.Logging;
import dev.satstream.cli.console.Shutdown;
import dev.satstream.cli.pipe.PipeCommands;
import dev.satstream.cli.pipe.PipeTerminal;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

/**
 * Runs one command after another for the Python package, which so starts Java only once. The protocol is private to a release.
 *
 * <p>A request is a command's words, with a zero byte between them and their length in four bytes before them. The reply is
 * {@link PipeTerminal}'s frames. Neither takes a standard stream, since the JVM prints its own warnings there.
 */
final class PipeServer {
    /** It is followed by the paths of the two pipes, and the ids of the processes to end with. */
    static final String COMMAND = "python-pipe";

    private PipeServer() {}

    /** Returns when Python closes its end, or after a command that a signal has stopped. */
    static void serve(Path requests, Path replies, Shutdown shutdown) {
        try (DataInputStream in = new DataInputStream(new BufferedInputStream(new FileInputStream(requests.toFile())));
                OutputStream out = new FileOutputStream(replies.toFile())) {
            PipeTerminal terminal = new PipeTerminal(out);
            Logging.sendTo(terminal);
            while (!shutdown.stopWatching()) {
                String[] words = new String(in.readNBytes(in.readInt()), UTF_8).split("\0", -1);
                // Reading the options of every command would take a good part of the start.
                Stream<BaseCommand> command = Stream.concat(PipeCommands.create(terminal).stream(), Main.commands())
                        .filter(one -> one.getClass()
                                .getAnnotation(Command.class)
                                .name()
                                .equals(words[0]))
                        .limit(1);
                terminal.exit(Main.execute(Main.parser(System.getenv(), command), terminal, shutdown, words));
            }
        } catch (EOFException closed) {
            // There are no more requests.
        } catch (IOException e) {
            throw new UncheckedIOException("cannot use the pipe to Python: " + e.getMessage(), e);
        }
    }
}
