package dev.satstream.trainer.loop;

import dev.satstream.trainer.checkpoint.Progress;

/** A run's training time in seconds, which goes on from where earlier processes left it. Thread-safe. */
public final class RunClock {
    private double secondsBefore;
    private long startNanos;

    public RunClock(Progress progress) {
        set(progress.seconds());
    }

    public synchronized void set(double seconds) {
        secondsBefore = seconds;
        startNanos = System.nanoTime();
    }

    public synchronized double now() {
        return secondsBefore + (System.nanoTime() - startNanos) / 1e9;
    }
}
