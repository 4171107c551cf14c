package dev.satstream.core;

import java.util.Locale;

/** Whether a formula has a satisfying assignment. */
public enum Label {
    SAT,
    UNSAT;

    /** The lower-case name, as in folder names and JSON. */
    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }
}
