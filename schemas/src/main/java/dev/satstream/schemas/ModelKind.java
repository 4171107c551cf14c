package dev.satstream.schemas;

import dev.satstream.core.Keyed;

/** What a record of the models topic holds. */
public enum ModelKind implements Keyed {
    LATEST,
    BEST,
    /** The whole state of a shared run, from which a trainer joins it. */
    CHECKPOINT;

    /** The key of a run's record of this kind. */
    public String keyOf(String run) {
        return run + "/" + key();
    }
}
