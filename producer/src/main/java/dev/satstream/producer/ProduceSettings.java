package dev.satstream.producer;

import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Names;
import dev.satstream.core.Setting;
import dev.satstream.kafka.Topics;
import org.jspecify.annotations.Nullable;

/**
 * Where a stream goes, and how fast.
 *
 * @param count the stream ends before this index, over all shards; null for no end
 * @param rate formulas a second from this producer; null for no limit
 * @param follow a run that the producer keeps only a little ahead of; null for none
 * @param maxLag how far, in records; null for what that run takes in a few seconds
 * @param retentionBytes what each partition of an endless topic keeps; a topic with a count keeps everything
 */
public record ProduceSettings(
        String topic,
        @Nullable Long count,
        Shard shard,
        @Nullable Double rate,
        @Nullable String follow,
        @Nullable Integer maxLag,
        int partitions,
        long retentionBytes,
        int threads) {
    /** As the run to follow: whichever reader of the topic is furthest ahead. */
    public static final String ANY_RUN = "*";

    public static final int PARTITIONS = 4;
    public static final long RETENTION_BYTES = 256L << 20;

    public ProduceSettings {
        BadInputException.require(
                !Topics.isReserved(Topics.check(topic)),
                "topics that start with '" + Topics.PREFIX + "' are satstream's own; choose another name");
        BadSettingException.require(count == null || count >= 1, "the count must be at least 1", Setting.COUNT);
        BadSettingException.require(rate == null || rate > 0, "the rate must be above 0", Setting.RATE);
        BadSettingException.require(
                maxLag == null || maxLag >= 4 * Topics.BLOCK,
                "the largest lag must be at least " + 4 * Topics.BLOCK,
                Setting.MAX_LAG);
        BadSettingException.require(
                partitions >= 1 && threads >= 1 && retentionBytes >= 1,
                "the partitions, the threads and the retention must be at least 1",
                Setting.PARTITIONS,
                Setting.THREADS,
                Setting.RETENTION_MIB);
        if (follow != null && !follow.equals(ANY_RUN)) {
            Names.check("run", follow);
        }
    }

    /** Everything at full speed on one thread. */
    public static ProduceSettings of(String topic, long count) {
        return new ProduceSettings(topic, count, Shard.WHOLE, null, null, null, PARTITIONS, RETENTION_BYTES, 1);
    }

    /** An endless stream on one partition, which keeps a little ahead of a run. */
    public static ProduceSettings following(String topic, String run, @Nullable Integer maxLag) {
        return new ProduceSettings(topic, null, Shard.WHOLE, null, run, maxLag, 1, RETENTION_BYTES, 1);
    }

    /** The same stream from so many threads, on a topic of another size. */
    public ProduceSettings sized(int newThreads, int newPartitions, long newRetentionBytes) {
        return new ProduceSettings(
                topic, count, shard, rate, follow, maxLag, newPartitions, newRetentionBytes, newThreads);
    }

    Topics.Spec spec() {
        return Topics.instances(topic, partitions, count == null ? retentionBytes : -1);
    }
}
