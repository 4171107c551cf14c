package dev.satstream.evaluator;

import dev.satstream.core.io.FolderLock;
import dev.satstream.evaluator.curves.CurveFollower;
import dev.satstream.evaluator.curves.Curves;
import dev.satstream.evaluator.scoring.Scorer;
import dev.satstream.evaluator.web.Dashboard;
import dev.satstream.schemas.kafka.Cluster;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;

/** The evaluator service: the scorer, and the page that shows what it emits. */
public final class Evaluator implements AutoCloseable {
    private final Deque<Runnable> closers = new ArrayDeque<>();
    private final CurveFollower follower;
    private final Dashboard dashboard;
    private final Scorer scorer;

    /** Starts in the background, with its working files under the home folder. */
    public Evaluator(Cluster cluster, Path home, int port) {
        try {
            // Several evaluators may share a home, so each takes the first folder that is free.
            int slot = 0;
            Optional<FolderLock> lock;
            do {
                lock = FolderLock.tryAcquire(home.resolve("evaluator/" + ++slot));
            } while (lock.isEmpty());
            closers.push(lock.get()::close);
            follower = new CurveFollower(cluster);
            closers.push(follower::close);
            dashboard = new Dashboard(follower.curves(), port);
            closers.push(dashboard::close);
            scorer = new Scorer(cluster, home.resolve("evaluator/" + slot));
            closers.push(scorer::close);
        } catch (RuntimeException e) {
            closers.forEach(Runnable::run);
            throw e;
        }
    }

    public String url() {
        return dashboard.url();
    }

    public Curves curves() {
        return follower.curves();
    }

    public boolean hasFailed() {
        return scorer.hasFailed();
    }

    /** Throws if a part has stopped for good. */
    public void check() {
        scorer.check();
        follower.check();
    }

    @Override
    public void close() {
        closers.forEach(Runnable::run);
    }
}
