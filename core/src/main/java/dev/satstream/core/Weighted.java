package dev.satstream.core;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A name with its weight in a mix, written {@code NAME} or {@code NAME:WEIGHT}. */
public record Weighted(String name, double weight) {
    private static final Pattern FORM = Pattern.compile("(.+):(-?\\d*\\.?\\d+)");

    /** The weight is 1 if none is written. */
    public static Weighted parse(String text) {
        Matcher parts = FORM.matcher(text);
        return parts.matches()
                ? new Weighted(parts.group(1), Double.parseDouble(parts.group(2)))
                : new Weighted(text, 1);
    }
}
