package dev.satstream.model.tensor;

import dev.satstream.core.Background;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** What computes a network's tensors, on one device and with some threads. Thread-safe. */
public abstract class Engine {
    private final int threads;
    private final ExecutorService helpers = Executors.newCachedThreadPool(Background.daemons("engine"));

    protected Engine(int threads) {
        BadSettingException.require(
                threads >= 1 && threads <= 1024, "the threads must be from 1 to 1024", Setting.THREADS);
        this.threads = threads;
    }

    /** The name on the command line and in a model's provenance. */
    public abstract String name();

    /** The hardware, such as {@code cuda:0}. */
    protected abstract String device();

    public abstract BoundWeights bind(List<BoundWeights.Dimensions> tensors, float[] weights, boolean gradients);

    /** Whether it computes on a GPU, which takes larger batches, and wants their graphs sorted before they go up. */
    public boolean isGpu() {
        return false;
    }

    /** The edges that one pass of a network of this width should have, unless a single formula has more. */
    public abstract long passEdges(int width);

    /** The memory that one training pass may hold, where that is a tighter limit than its edges. */
    public long passBytes() {
        return Long.MAX_VALUE;
    }

    /** How many passes are best run at once. */
    public int parallelism() {
        return isGpu() ? 1 : threads;
    }

    /**
     * Works on the parts side by side, and returns the results in order. These tensors are too small to
     * share one operation between threads with any gain, so each thread gets formulas of its own. The caller is one of the threads, and
     * each call has its own, so that a training step never waits behind an evaluation.
     */
    public final <P, R> List<R> map(List<P> parts, Function<P, R> work) {
        List<CompletableFuture<R>> results =
                parts.stream().map(part -> new CompletableFuture<R>()).toList();
        AtomicInteger next = new AtomicInteger();
        Runnable worker = () -> {
            for (int i = next.getAndIncrement(); i < parts.size(); i = next.getAndIncrement()) {
                P part = parts.get(i);
                results.get(i).completeAsync(() -> explained(work, part), Runnable::run);
            }
        };
        for (int helper = 1; helper < Math.min(parallelism(), parts.size()); helper++) {
            helpers.execute(worker);
        }
        worker.run();
        // Even after a failure, so that no helper is still in native code when the caller goes on or exits.
        CompletableFuture.allOf(results.toArray(CompletableFuture<?>[]::new))
                .exceptionally(failure -> null)
                .join();
        return results.stream().map(Background::join).toList();
    }

    private <P, R> R explained(Function<P, R> work, P part) {
        try {
            return work.apply(part);
        } catch (RuntimeException e) {
            throw explain(e);
        }
    }

    /** A failure of a pass, in words for the user if the engine knows that it is no fault of ours. */
    protected RuntimeException explain(RuntimeException failure) {
        return failure;
    }

    /** All that the exact weights depend on, apart from the type of CPU. */
    public final String describe() {
        return "the " + name() + " engine, " + device()
                + (isGpu() ? "" : ", " + threads + (threads == 1 ? " thread" : " threads"));
    }
}
