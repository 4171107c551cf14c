package dev.satstream.schemas;

import java.util.Locale;

/** What a record of the models topic holds. */
public enum ModelKind {
    LATEST,
    BEST,
    /** The whole state of a shared run, from which a trainer joins it. */
    CHECKPOINT;

    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** The key of a run's record of this kind. */
    public String keyOf(String run) {
        return run + "/" + key();
    }
}
