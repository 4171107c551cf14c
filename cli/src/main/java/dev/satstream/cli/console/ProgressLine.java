package dev.satstream.cli.console;

import dev.satstream.core.StopSignal;
import java.time.Duration;
import java.time.Instant;
import java.util.OptionalDouble;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * A progress bar on a terminal, and a plain line now and then anywhere else. Where the work has nothing new to say, it shows the time that has passed. Thread-safe.
 *
 * <p>It draws with escape codes alone. Terminal libraries install signal handlers of their own, and the JVM then dies on
 * Ctrl-C before a model is saved.
 */
public final class ProgressLine implements AutoCloseable {
    private static final Duration LONGEST_SILENCE = Duration.ofMillis(1500);
    private static final Duration PLAIN_EVERY = Duration.ofSeconds(10);
    private static final Duration REDRAW_EVERY = Duration.ofMillis(200);
    private static final int BAR = 16;

    private final String task;
    private final Terminal terminal;
    private final StopSignal closed = new StopSignal();
    private final Instant began = Instant.now();
    private Instant due;

    // What was last shown or held back.
    private Runnable latest = () -> update(OptionalDouble.empty(), () -> "");

    ProgressLine(String task, Terminal terminal) {
        this.task = task;
        this.terminal = terminal;
        due = terminal.isInteractive() ? Instant.MIN : began.plus(LONGEST_SILENCE);
    }

    /** Shows the latest figures again from time to time, until it is closed. */
    void keepAlive() {
        for (closed.sleep(LONGEST_SILENCE); !closed.requested(); closed.sleep(LONGEST_SILENCE)) {
            synchronized (this) {
                latest.run();
            }
        }
    }

    /** The share is empty for work that has no end. */
    public void update(OptionalDouble share, Supplier<String> figures) {
        show(task, share, figures);
    }

    /** Shows the progress of an evaluation in place of the task's own. */
    public void scoring(int predicted, int formulas) {
        show(
                "scoring",
                OptionalDouble.of(predicted / (double) formulas),
                () -> Terminal.count(predicted) + " of " + Terminal.count(formulas) + " held-out formulas");
    }

    private synchronized void show(String what, OptionalDouble share, Supplier<String> figures) {
        latest = () -> show(what, share, figures);
        if (closed.requested() || Instant.now().isBefore(due)) {
            return;
        }
        double done = Math.min(1, share.orElse(0));
        String text = (share.isEmpty() ? "" : (int) (100 * done) + "%  ")
                + (figures.get() + "  ("
                                + Duration.between(began, Instant.now()).toSeconds() + " s)")
                        .strip();
        if (terminal.isInteractive()) {
            int filled = (int) (done * BAR);
            terminal.status(what + " "
                    + (share.isEmpty() ? "" : "[" + "#".repeat(filled) + "-".repeat(BAR - filled) + "] ") + text);
        } else {
            terminal.note(what + " " + text);
        }
        due = Instant.now().plus(terminal.isInteractive() ? REDRAW_EVERY : PLAIN_EVERY);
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
    public synchronized void close() {
        closed.request();
        terminal.clearStatus();
    }
}
