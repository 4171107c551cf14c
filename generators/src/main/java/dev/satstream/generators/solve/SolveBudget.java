package dev.satstream.generators.solve;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/**
 * The time that all the searches of one job may take together. Only slow searches are charged, so that a benchmark of easy formulas,
 * however many, is measured alike on every machine. Thread-safe.
 */
public final class SolveBudget {
    private static final int FORMULAS_AT_THE_LIMIT = 3;
    private static final int SLOW_PART_OF_THE_LIMIT = 10;

    private final long limit;
    private final AtomicLong left;

    /** @param limit that of one formula */
    public SolveBudget(Duration limit) {
        this.limit = limit.toNanos();
        left = new AtomicLong(FORMULAS_AT_THE_LIMIT * this.limit);
    }

    /** Runs a search, which is told its time. That is zero once the budget is spent. */
    public <T> T spend(Function<Duration, T> search) {
        long start = System.nanoTime();
        T result = search.apply(Duration.ofNanos(Math.max(0, Math.min(limit, left.get()))));
        long taken = System.nanoTime() - start;
        if (taken > limit / SLOW_PART_OF_THE_LIMIT) {
            left.addAndGet(-taken);
        }
        return result;
    }
}
