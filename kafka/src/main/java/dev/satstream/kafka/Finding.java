package dev.satstream.kafka;

import dev.satstream.core.Keyed;

/** The result of one check of a cluster. Unless all is well, the text says what to change. */
public record Finding(Level level, String text) {
    /** The worst comes first. */
    public enum Level implements Keyed {
        /** Something cannot work, or data will be lost. */
        ERROR,
        WARNING,
        OK
    }

    public static Finding error(String text) {
        return new Finding(Level.ERROR, text);
    }

    public static Finding warning(String text) {
        return new Finding(Level.WARNING, text);
    }

    public static Finding ok(String text) {
        return new Finding(Level.OK, text);
    }
}
