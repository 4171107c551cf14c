package dev.satstream.trainer.feed;

import dev.satstream.core.BadInputException;
import dev.satstream.schemas.Topics;
import dev.satstream.schemas.kafka.Cluster;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What to read, and how much at a time.
 *
 * @param batchEdges a batch stops short of this size, though it always takes one formula
 * @param maxEdges a larger formula goes to the dead letters
 * @param skipMissing whether a live feed goes on past offsets that retention has removed
 * @param replay null to follow the topic live
 */
public record FeedSettings(
        String topic,
        int batchEdges,
        int maxEdges,
        boolean skipMissing,
        @Nullable Replay replay) {
    public static final int BATCH_EDGES = 20_000;
    public static final int MAX_EDGES = 50_000;

    public FeedSettings {
        BadInputException.require(
                !Topics.isHeldOut(Topics.check(topic)), topic + " is a held-out split, which is never trained on");
        BadInputException.require(batchEdges >= 1 && maxEdges >= 1, "--batch-edges and --max-edges must be at least 1");
    }

    /** Where a new run starts. */
    public Cursor start(Cluster cluster) {
        return Cursor.at(replay == null ? List.of() : replay.select(cluster, topic));
    }

    public Feed open(Cluster cluster, String run, long seed, Cursor cursor) {
        return replay == null
                ? new LiveFeed(cluster, this, run, cursor)
                : new ReplayFeed(cluster, this, replay, run, seed, cursor);
    }
}
