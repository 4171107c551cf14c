package dev.satstream.core;

import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadFactory;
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
        return task -> daemons(name).newThread(task).start();
    }

    /** For a pool whose threads never keep the process alive. */
    public static ThreadFactory daemons(String name) {
        return task -> {
            Thread thread = new Thread(task, "satstream-" + name);
            thread.setDaemon(true);
            return thread;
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

    /** A wait that an interrupt can end. */
    public interface Wait<T> {
        T get() throws InterruptedException;
    }

    /** Waits, and takes an interrupt for a stop. */
    public static <T> T await(Wait<T> wait) {
        try {
            return wait.get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("interrupted");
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
