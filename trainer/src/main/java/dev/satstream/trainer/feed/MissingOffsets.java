package dev.satstream.trainer.feed;

import dev.satstream.core.ServiceException;
import dev.satstream.core.Setting;
import dev.satstream.kafka.Cluster;
import java.util.List;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.LoggerFactory;

/** What a live feed does when the offset that it wants is not in the topic. */
final class MissingOffsets {
    private MissingOffsets() {}

    /** Returns the offset to go on from, or throws if the run may not go on. */
    static long skipOrFail(Cluster cluster, FeedSettings settings, String run, TopicPartition partition, long offset) {
        long earliest =
                cluster.offsets(List.of(partition), OffsetSpec.earliest()).getOrDefault(partition, 0L);
        if (offset >= earliest) {
            throw new ServiceException("the run has reached offset " + offset + " of " + partition
                    + ", which is past its end; the cluster has lost records, so start a run under a new name");
        }
        String gap = "retention has removed offsets " + offset + " to " + (earliest - 1) + " of " + partition
                + " before they were trained on";
        if (!settings.skipMissing()) {
            throw new ServiceException(
                    gap + "; skip the missing records to go on, and make the producer follow run '" + run + "'",
                    Setting.SKIP_MISSING);
        }
        LoggerFactory.getLogger(MissingOffsets.class).warn("{}; going on without them", gap);
        return earliest;
    }
}
