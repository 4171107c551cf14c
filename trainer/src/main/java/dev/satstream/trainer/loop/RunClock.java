package dev.satstream.trainer.loop;

/** A run's training time, which goes on from where earlier processes left it. */
record RunClock(double secondsBefore, long startNanos) {
    static RunClock from(Progress progress) {
        return new RunClock(progress.seconds(), System.nanoTime());
    }

    double now() {
        return secondsBefore + (System.nanoTime() - startNanos) / 1e9;
    }
}
