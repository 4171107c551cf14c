package dev.satstream.core.io;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.core.BadInputException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a path as a user writes it. No shell expands the {@code ~} in a config file, in a quoted variable, or after an option's equals sign. */
public final class UserPaths {
    private static final Pattern TILDE = Pattern.compile("(?s)~([\\w.-]*)(/.*)?");

    private UserPaths() {}

    public static Path home() {
        return Path.of(requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home")));
    }

    public static Path of(String text) {
        try {
            Matcher tilde = TILDE.matcher(text);
            if (!tilde.matches()) {
                return Path.of(text);
            }
            String user = tilde.group(1);
            if (user.isEmpty() || user.equals(System.getProperty("user.name"))) {
                return Path.of(home().toString(), requireNonNullElse(tilde.group(2), ""));
            }
            BadInputException.require(
                    tilde.group(2) == null || Files.exists(Path.of("~" + user)),
                    text + ": only your own home folder can be written with '~'; give the full path");
            return Path.of(text);
        } catch (InvalidPathException e) {
            throw new BadInputException(
                    text + ": cannot be a path here (" + e.getReason() + "); is a UTF-8 locale set?", e);
        }
    }
}
