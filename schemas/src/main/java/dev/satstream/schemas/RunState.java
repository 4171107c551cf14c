package dev.satstream.schemas;

import dev.satstream.core.Keyed;

/** The values of a run record's {@code state}. */
public enum RunState implements Keyed {
    TRAINING,
    /** Stopped on request; it can be resumed. */
    STOPPED,
    /** Its budget is spent. */
    FINISHED
}
