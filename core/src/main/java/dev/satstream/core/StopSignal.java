package dev.satstream.core;

import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** A request to stop, which long-running work looks at and sleeps on. Thread-safe. */
public final class StopSignal {
    private final CountDownLatch latch = new CountDownLatch(1);
    private volatile boolean insisted;

    public void request() {
        latch.countDown();
    }

    /** A second request: even the work that usually follows a stop, such as a last evaluation, is to be given up. */
    public void insist() {
        insisted = true;
        request();
    }

    public boolean insisted() {
        return insisted;
    }

    /** Does the work on another thread, and abandons it if a stop is requested. For work that cannot check the signal itself. */
    public <T> T await(String name, Supplier<T> work) {
        CompletableFuture<T> result = Background.supply(name, work);
        if (!waitFor(result)) {
            check();
        }
        return Background.join(result);
    }

    /** Returns whether the work has ended, in any way, before a stop was requested. */
    public boolean waitFor(CompletableFuture<?> work) {
        while (!Background.awaitQuietly(work, Duration.ofMillis(50))) {
            if (requested()) {
                return false;
            }
        }
        return true;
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

    /** Sleeps before another try, and abandons the caller's work if a stop has been requested. */
    public void pause(Duration duration) {
        sleep(duration);
        check();
    }

    /** Abandons the caller's work if a stop has been requested. */
    public void check() {
        if (requested()) {
            throw new CancellationException("stopped on request");
        }
    }
}
