package dev.satstream.core;

import java.util.Locale;

/** The part of a benchmark that a formula belongs to. */
public enum Split {
    TRAIN,
    VALID,
    TEST;

    /** The lower-case name, as in folder names, topics and JSON. */
    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }
}
