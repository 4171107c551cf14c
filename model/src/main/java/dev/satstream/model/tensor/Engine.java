package dev.satstream.model.tensor;

import dev.satstream.core.Background;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** What computes a network's tensors, on one device and with some threads. Thread-safe. */
public abstract class Engine {
    private final int threads;
    private final ThreadPoolExecutor workers;

    protected Engine(int threads) {
        BadSettingException.require(
                threads >= 1 && threads <= 1024, "the threads must be from 1 to 1024", Setting.THREADS);
        this.threads = threads;
        workers = new ThreadPoolExecutor(threads, threads, 5, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), task -> {
            Thread thread = new Thread(task, "satstream-engine");
            thread.setDaemon(true);
            return thread;
        });
        workers.allowCoreThreadTimeOut(true);
    }

    /** The name on the command line and in a model's provenance. */
    public abstract String name();

    /** The hardware, such as {@code cuda:0}. */
    protected abstract String device();

    public abstract BoundWeights bind(List<BoundWeights.Dimensions> tensors, float[] weights, boolean gradients);

    /**
     * The product of two matrices, each given row by row. It is for the optimizer, whose matrices are too small to send to a GPU.
     *
     * @param depth the first one's columns, which are the second one's rows
     */
    public float[] multiply(float[] a, float[] b, int depth) {
        return PlainProduct.multiply(a, b, depth);
    }

    /** The edges that one pass of a network of this width should have, unless a single formula has more. */
    public abstract long passEdges(int width);

    /** The memory that one training pass may hold, where that is a tighter limit than its edges. */
    public long passBytes() {
        return Long.MAX_VALUE;
    }

    /** How many passes are best run at once. */
    public int parallelism() {
        return threads;
    }

    /**
     * Works on the parts side by side, and returns the results in order. These tensors are too small to
     * share one operation between threads with any gain, so each thread gets formulas of its own.
     */
    public final <P, R> List<R> map(List<P> parts, Function<P, R> work) {
        List<CompletableFuture<R>> results = parts.stream()
                .map(part -> CompletableFuture.supplyAsync(() -> work.apply(part), workers))
                .toList();
        // Even after a failure, so that no worker is still in native code when the caller goes on or exits.
        CompletableFuture.allOf(results.toArray(CompletableFuture<?>[]::new))
                .exceptionally(failure -> null)
                .join();
        return results.stream().map(Background::join).toList();
    }

    /** All that the exact weights depend on, apart from the type of CPU. */
    public final String describe() {
        return "the " + name() + " engine, " + device() + ", " + threads + (threads == 1 ? " thread" : " threads");
    }
}
