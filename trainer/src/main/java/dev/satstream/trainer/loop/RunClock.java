package dev.satstream.trainer.loop;

import dev.satstream.trainer.checkpoint.Progress;

/** A run's training time, which goes on from where earlier processes left it. */
public record RunClock(double secondsBefore, long startNanos) {
    public static RunClock from(Progress progress) {
        return new RunClock(progress.seconds(), System.nanoTime());
    }

    public double now() {
        return secondsBefore + (System.nanoTime() - startNanos) / 1e9;
    }
}
