package dev.satstream.trainer.loop;

import dev.satstream.trainer.checkpoint.Progress;

/** A run's training time in seconds, which goes on from where earlier processes left it. */
public final class RunClock {
    private double secondsBefore;
    private long startNanos;

    public RunClock(Progress progress) {
        set(progress.seconds());
    }

    public void set(double seconds) {
        secondsBefore = seconds;
        startNanos = System.nanoTime();
    }

    public double now() {
        return secondsBefore + (System.nanoTime() - startNanos) / 1e9;
    }
}
