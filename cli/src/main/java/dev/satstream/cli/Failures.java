package dev.satstream.cli;

import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.ServiceException;
import dev.satstream.core.Setting;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import picocli.CommandLine.Model.CommandSpec;

/** Turns each kind of failure into a short message and an exit code. */
final class Failures {
    static final int INTERRUPTED = 130;

    private Failures() {}

    /** Prints the failure of a command, and returns the exit code. */
    static int report(Terminal terminal, CommandSpec command, Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof CancellationException) {
                terminal.note("stopped");
                return INTERRUPTED;
            }
            if (cause instanceof OutOfMemoryError) {
                terminal.error("out of memory; raise the heap, as in JAVA_OPTS=-Xmx4g");
                return 1;
            }
            if (cause instanceof BadInputException
                    || cause instanceof ServiceException
                    || cause instanceof UncheckedIOException) {
                terminal.error(cause.getMessage() + optionHint(command, cause));
                return cause instanceof BadInputException ? 2 : 1;
            }
        }
        terminal.error(ServiceException.rootMessage(failure) + " (--verbose shows more)");
        return 1;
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
