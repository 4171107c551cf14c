package dev.satstream.schemas;

import java.util.Locale;

/** The values of a run record's {@code state}. */
public enum RunState {
    TRAINING,
    /** Stopped on request; it can be resumed. */
    STOPPED,
    /** Its budget is spent. */
    FINISHED;

    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }
}
