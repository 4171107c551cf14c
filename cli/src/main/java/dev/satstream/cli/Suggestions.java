package dev.satstream.cli;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.apache.commons.text.similarity.DamerauLevenshteinDistance;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Finds the command or option that a mistyped one was meant to be. */
final class Suggestions {
    private Suggestions() {}

    /** The message for a command line that does not parse. */
    static String explain(ParameterException failure) {
        // A mistyped option may show up as a missing one, so look at what the parser could not place.
        List<String> unmatched = failure instanceof UnmatchedArgumentException unknown
                ? unknown.getUnmatched()
                : failure.getCommandLine().getUnmatchedArguments();
        if (unmatched.isEmpty()) {
            return "" + failure.getMessage();
        }
        CommandSpec command = failure.getCommandLine().getCommandSpec();
        String word = unmatched.get(0).split("=", 2)[0];
        boolean isCommand = command.parent() == null && !word.startsWith("-");
        if (!isCommand && !word.startsWith("-")) {
            return "" + failure.getMessage();
        }
        Stream<String> known = Stream.concat(
                command.subcommands().keySet().stream(),
                command.options().stream().map(OptionSpec::longestName));
        return "there is no " + (isCommand ? "command" : "option") + " '" + word + "'"
                + nearest(word, known)
                        .map(name -> "; did you mean '" + name + "'?")
                        .orElse("");
    }

    /** The nearest name, if the word is its beginning or about one edit in three letters away. */
    private static Optional<String> nearest(String word, Stream<String> known) {
        String typed = plain(word);
        ToIntFunction<String> cost = name -> Math.min(
                new DamerauLevenshteinDistance().apply(typed, plain(name)),
                typed.length() >= 3 && (plain(name).startsWith(typed) || typed.startsWith(plain(name)))
                        ? 1
                        : Integer.MAX_VALUE);
        return known.min(Comparator.comparingInt(cost))
                .filter(name -> cost.applyAsInt(name) <= Math.max(1, typed.length() / 3));
    }

    private static String plain(String name) {
        return name.toLowerCase(Locale.ROOT).replaceFirst("^-+", "");
    }
}
