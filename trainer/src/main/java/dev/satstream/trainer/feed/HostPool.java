package dev.satstream.trainer.feed;

import dev.satstream.core.Background;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.Supplier;

/** The threads that do a trainer's work for each formula, so that the thread which takes the steps does none: decoding, checking, packing and scoring. */
public final class HostPool {
    public static final int THREADS = Runtime.getRuntime().availableProcessors();

    private static final Executor POOL = Executors.newFixedThreadPool(THREADS, Background.daemons("host"));

    private HostPool() {}

    /** Work is begun in the order in which it is given, so no kind of it can fall ever further behind another. */
    public static <T> CompletableFuture<T> supply(Supplier<T> work) {
        return CompletableFuture.supplyAsync(work, POOL);
    }
}
