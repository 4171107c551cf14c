package dev.satstream.cli.options;

import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import picocli.CommandLine.TypeConversionException;

/** Reads durations such as {@code 90s}, {@code 5m} and {@code 1h30m}. */
public final class Durations {
    private static final String PART = "(\\d{1,6}(?:\\.\\d{1,3})?) ?(ms|s|m|h|d) ?";
    private static final Map<String, Long> MILLIS =
            Map.of("ms", 1L, "s", 1000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L);
    private static final long MAX_MILLIS = Duration.ofDays(36_500).toMillis();

    private Durations() {}

    public static Duration parse(String text) {
        String lower = text.strip().toLowerCase(Locale.ROOT);
        double millis = Pattern.compile(PART)
                .matcher(lower)
                .results()
                .mapToDouble(part -> Double.parseDouble(part.group(1)) * MILLIS.getOrDefault(part.group(2), 0L))
                .sum();
        if (!lower.matches("(" + PART + ")+") || millis < 1 || millis > MAX_MILLIS) {
            throw new TypeConversionException("'" + text + "' is not a duration above zero such as 90s, 5m or 2h");
        }
        return Duration.ofMillis(Math.round(millis));
    }
}
