package dev.satstream.core;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Work on a thread of its own, whose failure comes back to whoever waits for it. */
public final class Background {
    private Background() {}

    public static CompletableFuture<Void> run(String name, Runnable work) {
        return CompletableFuture.runAsync(work, thread(name));
    }

    public static <T> CompletableFuture<T> supply(String name, Supplier<T> work) {
        return CompletableFuture.supplyAsync(work, thread(name));
    }

    private static Executor thread(String name) {
        return task -> {
            Thread thread = new Thread(task, "satstream-" + name);
            thread.setDaemon(true);
            thread.start();
        };
    }

    /** Waits for the result, and throws what the work threw. */
    public static <T> T join(CompletableFuture<T> work) {
        try {
            return work.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    /** Throws what the work threw, if it has ended. */
    public static void check(CompletableFuture<?> work) {
        if (work.isDone()) {
            join(work);
        }
    }

    /** Waits for the work to end in any way; returns whether it did so in time. */
    public static boolean awaitQuietly(CompletableFuture<?> work, Duration limit) {
        return work.handle((result, failure) -> true)
                .completeOnTimeout(false, limit.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }
}
