package dev.satstream.trainer.feed;

import java.util.OptionalDouble;

/** Batches from a topic. Reading runs ahead in another thread, but the cursor counts only what has been handed out. */
public interface Feed extends AutoCloseable {
    /** Up to so many formulas. The batch is empty if none came within a short wait. */
    Batch next(int formulas);

    Cursor cursor();

    /** The share of a replay that is done; empty for a live feed. */
    OptionalDouble progress();

    @Override
    void close();
}
