package dev.satstream.core;

import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** A request to stop, which long-running work looks at and sleeps on. Thread-safe. */
public final class StopSignal {
    private final CountDownLatch latch = new CountDownLatch(1);

    public void request() {
        latch.countDown();
    }

    public boolean requested() {
        return latch.getCount() == 0;
    }

    /** Sleeps for the duration or until a stop is requested. An interrupt counts as a request. */
    public void sleep(Duration duration) {
        try {
            latch.await(duration.toNanos(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            request();
            Thread.currentThread().interrupt();
        }
    }

    /** Abandons the caller's work if a stop has been requested. */
    public void check() {
        if (requested()) {
            throw new CancellationException("stopped on request");
        }
    }
}
