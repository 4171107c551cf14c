package dev.satstream.cli;

import java.io.PrintStream;
import java.time.Duration;
import java.time.Instant;
import java.util.OptionalDouble;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import me.tongfei.progressbar.ConsoleProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import org.jspecify.annotations.Nullable;

/** A progress bar on a terminal, and a plain line now and then anywhere else. Thread-safe. */
public final class ProgressLine implements AutoCloseable {
    private static final Duration PLAIN_EVERY = Duration.ofSeconds(10);
    private static final int STEPS = 1000;
    private static final int BAR = 16;

    private final String task;
    private final PrintStream err;
    private final @Nullable ProgressBar bar;
    private Instant nextLine = Instant.now().plus(PLAIN_EVERY);

    ProgressLine(String task, PrintStream err, boolean interactive) {
        this.task = task;
        this.err = err;
        bar = !interactive
                ? null
                : new ProgressBarBuilder()
                        .setInitialMax(STEPS)
                        .setUpdateIntervalMillis(250)
                        .continuousUpdate()
                        .clearDisplayOnFinish()
                        .setConsumer(new ConsoleProgressBarConsumer(err))
                        .setRenderer((state, width) -> {
                            int filled = (int) (state.getNormalizedProgress() * BAR);
                            String line = task + " "
                                    + (state.isIndefinite()
                                            ? ""
                                            : "[" + "#".repeat(filled) + "-".repeat(BAR - filled) + "] ")
                                    + state.getExtraMessage();
                            return (line + " ".repeat(Math.max(0, width))).substring(0, Math.max(0, width));
                        })
                        .build();
    }

    /** The share is empty for work that has no end. */
    public synchronized void update(OptionalDouble share, Supplier<String> figures) {
        String done = share.isEmpty() ? "" : (int) (100 * Math.min(1, share.getAsDouble())) + "%  ";
        if (bar != null) {
            bar.maxHint(share.isEmpty() ? -1 : STEPS)
                    .stepTo((long) (STEPS * Math.min(1, share.orElse(0))))
                    .setExtraMessage(done + figures.get());
        } else if (Instant.now().isAfter(nextLine)) {
            nextLine = Instant.now().plus(PLAIN_EVERY);
            err.println(task + " " + done + figures.get());
        }
    }

    /** Something to call once for each of so many things, from any thread. */
    public Runnable counter(long total, String things) {
        AtomicLong done = new AtomicLong();
        return () -> {
            long now = done.incrementAndGet();
            update(OptionalDouble.of(now / (double) total), () -> Terminal.count(now) + " " + things);
        };
    }

    @Override
    public void close() {
        if (bar != null) {
            bar.close();
        }
    }
}
