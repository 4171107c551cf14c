package dev.satstream.core;

import java.util.Locale;

/** An enum whose constants stand in files and JSON under their names in lower case. */
public interface Keyed {
    String name();

    default String key() {
        return name().toLowerCase(Locale.ROOT);
    }
}
