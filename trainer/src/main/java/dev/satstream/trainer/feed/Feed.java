package dev.satstream.trainer.feed;

import java.util.OptionalDouble;
import java.util.OptionalLong;

/** Batches from a topic. Reading runs ahead, but the cursor counts only what has been handed out. */
public interface Feed extends AutoCloseable {
    /** Up to so many formulas. The batch is empty if none came within a short wait. */
    Batch next(int formulas);

    Cursor cursor();

    /** Is told that the records up to an earlier cursor have been trained on. Safe from any thread, as {@link #lag} is. */
    default void onTrained(Cursor trained) {}

    /** The share of a replay that is done; empty for a live feed. */
    default OptionalDouble progress() {
        return OptionalDouble.empty();
    }

    /** How many records wait in a live topic; empty for a replay. */
    default OptionalLong lag() {
        return OptionalLong.empty();
    }

    @Override
    void close();
}
