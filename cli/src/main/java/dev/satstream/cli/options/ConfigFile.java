package dev.satstream.cli.options;

import dev.satstream.core.BadInputException;
import dev.satstream.core.io.TextFiles;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Lines of {@code option = value}, or {@code command.option = value} for one command. A backslash is an ordinary
 * character, so that Windows paths need no escaping.
 */
final class ConfigFile {
    private static final Pattern LINE = Pattern.compile("(?:--)?([A-Za-z][\\w.-]*)\\s*[=:]\\s*(.*)");
    private static final Pattern QUOTED = Pattern.compile("([\"'])(.*?)\\1(\\s+#.*)?");

    private ConfigFile() {}

    /** The values by key; those of a repeated key are joined by line breaks. */
    static Map<String, String> read(Path file, Predicate<String> known) {
        Map<String, String> values = new HashMap<>();
        List<String> lines = TextFiles.read(file)
                .replace('\u00A0', ' ')
                .lines()
                .map(String::strip)
                .toList();
        for (int i = 0; i < lines.size(); i++) {
            if (lines.get(i).isEmpty()
                    || lines.get(i).startsWith("#")
                    || lines.get(i).startsWith(";")) {
                continue;
            }
            Matcher line = LINE.matcher(lines.get(i));
            BadInputException.require(line.matches(), file + ":" + (i + 1) + ": expected 'option = value'");
            String key = line.group(1).toLowerCase(Locale.ROOT).replace('_', '-');
            BadInputException.require(known.test(key), file + ":" + (i + 1) + ": there is no option '" + key + "'");
            Matcher quoted = QUOTED.matcher(line.group(2));
            values.merge(
                    key,
                    quoted.matches() ? quoted.group(2) : line.group(2).replaceFirst("\\s+#.*", ""),
                    (first, second) -> first + "\n" + second);
        }
        return values;
    }
}
