package dev.satstream.core;

import java.util.regex.Pattern;

/** Names of runs and datasets become topics, keys and folders, so they keep to what is safe in all three. */
public final class Names {
    public static final String PATTERN = "[A-Za-z0-9][A-Za-z0-9._-]{0,99}";

    private static final Pattern NAME = Pattern.compile(PATTERN);

    private Names() {}

    /** Returns the name if it is allowed. */
    public static String check(String kind, String name) {
        if (!NAME.matcher(name).matches()) {
            throw new BadInputException("'" + name + "' cannot name a " + kind
                    + ": use up to 100 letters, digits, '.', '_' and '-', starting with a letter or digit");
        }
        return name;
    }
}
