package dev.satstream.schemas;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Split;
import java.time.Duration;
import java.util.Map;

/** The catalogue of topics, each with its partitions and retention. */
public final class Topics {
    /** The largest record that a topic of formulas takes. */
    public static final int MAX_RECORD_BYTES = 32 << 20;

    /** A stream is dealt to shards and partitions in blocks of this many indices, each with the target's balance. */
    public static final int BLOCK = 16;

    public static final String PREFIX = "satstream.";
    private static final String DATASET = PREFIX + "dataset.";
    private static final long DAY = Duration.ofDays(1).toMillis();
    // Small segments, since only closed ones are compacted or deleted.
    private static final Map<String, Object> COMPACTED =
            Map.of("cleanup.policy", "compact", "segment.bytes", 4 << 20, "min.cleanable.dirty.ratio", 0.1);

    public static final Spec CLAIMS = new Spec(PREFIX + "claims", 1, COMPACTED);
    public static final Spec METRICS = new Spec(PREFIX + "metrics", 1, COMPACTED);
    // These two must have the same partitions, so that one evaluator task sees all of a run.
    public static final Spec STEPS = new Spec(PREFIX + "steps", 4, deleted(7 * DAY, 256L << 20));
    public static final Spec PREDICTIONS = new Spec(PREFIX + "predictions", 4, deleted(7 * DAY, 1L << 30));
    public static final Spec DEAD_LETTERS = new Spec(PREFIX + "dead-letters", 1, deleted(30 * DAY, 256L << 20));

    private Topics() {}

    /** How a topic is created. Replication depends on the cluster and is chosen there. */
    public record Spec(String name, int partitions, Map<String, Object> config) {}

    /** A topic of generated formulas that keeps so many bytes a partition, or all of them for -1. */
    public static Spec instances(String name, int partitions, long retentionBytes) {
        return new Spec(name, partitions, deleted(-1, retentionBytes));
    }

    /** One split of a benchmark, kept for good. */
    public static Spec dataset(String dataset, Split split) {
        return instances(DATASET + Names.check("dataset", dataset) + "." + split.key(), 1, -1);
    }

    /** The topic that {@code run} streams through. */
    public static String ofRun(String run) {
        return PREFIX + "instances." + run;
    }

    /** The consumer group whose offsets say how far a run has trained. */
    public static String groupOfRun(String run) {
        return PREFIX + "run." + run;
    }

    /** Whether satstream itself manages the topic, so that a user's stream must not be written to it. */
    public static boolean isReserved(String topic) {
        return topic.startsWith(PREFIX) && !topic.startsWith(ofRun(""));
    }

    public static boolean isHeldOut(String topic) {
        return topic.startsWith(DATASET) && !topic.endsWith("." + Split.TRAIN.key());
    }

    /** Returns the name if Kafka allows it. */
    public static String check(String topic) {
        BadInputException.require(
                topic.matches("(?!\\.{1,2}$)[A-Za-z0-9._-]{1,200}"),
                "'" + topic + "' cannot name a topic: use up to 200 letters, digits, '.', '_' and '-'");
        return topic;
    }

    private static Map<String, Object> deleted(long millis, long bytes) {
        long segment = bytes < 0 ? 256 << 20 : Math.max(1 << 20, Math.min(256 << 20, bytes / 4));
        return Map.of(
                "cleanup.policy",
                "delete",
                "retention.ms",
                millis,
                "retention.bytes",
                bytes,
                "segment.bytes",
                segment,
                "max.message.bytes",
                Math.min(segment, MAX_RECORD_BYTES + (1 << 16)));
    }
}
