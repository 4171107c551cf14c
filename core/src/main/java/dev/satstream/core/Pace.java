package dev.satstream.core;

import java.util.function.LongSupplier;

/** How fast a count has lately been rising. It turns a buffer's size in seconds into one in records. Not thread-safe. */
public final class Pace {
    // Long enough to smooth over a step or a transaction.
    private static final double MEMORY_SECONDS = 1;

    private final LongSupplier nanos;
    private long lastNanos;
    private long lastCount = -1;
    private double perSecond;

    public Pace() {
        this(System::nanoTime);
    }

    Pace(LongSupplier nanos) {
        this.nanos = nanos;
    }

    /** Takes the present count. One that has gone back, as a trainer's does after a crash, counts as no progress. */
    public void observe(long count) {
        long now = nanos.getAsLong();
        double seconds = (now - lastNanos) / 1e9;
        if (lastCount >= 0 && seconds > 0) {
            perSecond +=
                    (1 - Math.exp(-seconds / MEMORY_SECONDS)) * (Math.max(0, count - lastCount) / seconds - perSecond);
        }
        lastNanos = now;
        lastCount = count;
    }

    /** How far it rises in so many seconds, but at least the given amount. */
    public long within(double seconds, long least) {
        return Math.max(least, (long) (seconds * perSecond));
    }
}
