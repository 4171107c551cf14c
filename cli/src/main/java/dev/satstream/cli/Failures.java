package dev.satstream.cli;

import dev.satstream.cli.console.Shutdown;
import dev.satstream.cli.console.Terminal;
import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.ServiceException;
import dev.satstream.core.Setting;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import org.apache.kafka.common.KafkaException;
import picocli.CommandLine.Model.CommandSpec;

/** Turns each kind of failure into a short message and an exit code. */
final class Failures {
    private Failures() {}

    /** Prints the failure of a command, and returns the exit code. */
    static int report(Terminal terminal, CommandSpec command, Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof CancellationException) {
                terminal.note("stopped");
                return Shutdown.INTERRUPTED;
            }
            if (cause instanceof OutOfMemoryError) {
                terminal.error("out of memory; raise the heap, as in JAVA_OPTS=-Xmx4g");
                return 1;
            }
            if (cause instanceof BadInputException
                    || cause instanceof ServiceException
                    || cause instanceof UncheckedIOException) {
                terminal.error(cause.getMessage() + optionHint(command, cause) + diskHint(cause));
                return cause instanceof BadInputException ? 2 : 1;
            }
        }
        terminal.error(
                isOutside(failure)
                        ? ServiceException.rootMessage(failure) + diskHint(failure) + " (--verbose shows more)"
                        : ownFault(failure));
        return 1;
    }

    /** Whether it began in Kafka or in the system. Kafka also wraps our own bugs, so the innermost cause decides. */
    private static boolean isOutside(Throwable failure) {
        Throwable cause = failure.getCause();
        return cause != null
                ? isOutside(cause)
                : failure instanceof KafkaException || failure instanceof IOException || isDiskFull(failure);
    }

    private static boolean isDiskFull(Throwable failure) {
        return ServiceException.rootMessage(failure).matches("(?s).*(No space left on device|Disk quota exceeded).*");
    }

    private static String diskHint(Throwable failure) {
        return isDiskFull(failure) ? "; make room on that disk, and run the command again" : "";
    }

    private static String ownFault(Throwable failure) {
        StringWriter trace = new StringWriter();
        failure.printStackTrace(new PrintWriter(trace));
        String report = new Main.Version().getVersion()[0] + " on Java " + Runtime.version() + ", "
                + System.getProperty("os.name") + " " + System.getProperty("os.arch") + "\n" + trace;
        String fault = "this is a fault in satstream, and not in your input: " + ServiceException.rootMessage(failure);
        try {
            return fault + "\nIts trace is kept in "
                    + Files.writeString(Files.createTempFile("satstream-fault-", ".log"), report)
                    + "; please send that with a report.";
        } catch (IOException unwritable) {
            return fault + "\n" + report;
        }
    }

    static String optionOf(Setting setting) {
        return "--" + setting.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Names the options for the settings that a failure points to, as far as this command has them. */
    private static String optionHint(CommandSpec command, Throwable failure) {
        List<Setting> settings = failure instanceof BadSettingException bad
                ? bad.settings()
                : failure instanceof ServiceException service ? service.settings() : List.of();
        String options = settings.stream()
                .map(Failures::optionOf)
                .filter(option -> command.findOption(option) != null)
                .collect(Collectors.joining(", "));
        return options.isEmpty() ? "" : " (see " + options + ")";
    }
}
