package dev.satstream.kafka;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Names;
import dev.satstream.core.Split;
import dev.satstream.schemas.avro.AnswerRecord;
import dev.satstream.schemas.avro.ClaimRecord;
import dev.satstream.schemas.avro.ContributionRecord;
import dev.satstream.schemas.avro.DeadLetterRecord;
import dev.satstream.schemas.avro.InstanceRecord;
import dev.satstream.schemas.avro.ModelRecord;
import dev.satstream.schemas.avro.PointRecord;
import dev.satstream.schemas.avro.PredictionRecord;
import dev.satstream.schemas.avro.RequestRecord;
import dev.satstream.schemas.avro.RunRecord;
import dev.satstream.schemas.avro.SampleRecord;
import dev.satstream.schemas.avro.StepRecord;
import dev.satstream.schemas.avro.StreamRecord;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecordBase;

/** The catalogue of topics, each with its partitions and retention. */
public final class Topics {
    /** The largest record that a topic of formulas or models takes, unless the cluster allows less. */
    public static final int MAX_RECORD_BYTES = 32 << 20;

    /** Shards and partitions take a stream in blocks of this many indices, so that each gets the target's label balance. */
    public static final int BLOCK = 16;

    public static final String PREFIX = "satstream.";

    private static final String DATASET = PREFIX + "dataset.";
    private static final long DAY = Duration.ofDays(1).toMillis();
    private static final int MIB = 1 << 20;

    public static final Spec CLAIMS = new Spec(PREFIX + "claims", ClaimRecord.class, 1, compacted(4 * MIB));
    public static final Spec METRICS = new Spec(PREFIX + "metrics", PointRecord.class, 1, compacted(4 * MIB));
    public static final Spec RUNS = new Spec(PREFIX + "runs", RunRecord.class, 1, compacted(4 * MIB));
    public static final Spec STREAMS = new Spec(PREFIX + "streams", StreamRecord.class, 1, compacted(4 * MIB));
    public static final Spec MODELS = new Spec(PREFIX + "models", ModelRecord.class, 1, compacted(64 * MIB));
    // These two must have the same partitions, so that one evaluator task sees all of a run.
    public static final Spec STEPS = new Spec(PREFIX + "steps", StepRecord.class, 4, deleted(7 * DAY, 256 * MIB));
    public static final Spec PREDICTIONS =
            new Spec(PREFIX + "predictions", PredictionRecord.class, 4, deleted(7 * DAY, 1024 * MIB));
    public static final Spec SAMPLES = new Spec(PREFIX + "samples", SampleRecord.class, 1, deleted(DAY, 32 * MIB));
    public static final Spec REQUESTS = new Spec(PREFIX + "requests", RequestRecord.class, 4, deleted(DAY, 256 * MIB));
    public static final Spec ANSWERS = new Spec(PREFIX + "answers", AnswerRecord.class, 1, deleted(DAY, 256 * MIB));
    public static final Spec DEAD_LETTERS =
            new Spec(PREFIX + "dead-letters", DeadLetterRecord.class, 1, deleted(30 * DAY, 256 * MIB));

    /** The topics that all runs share, which every service creates if they are missing. */
    public static final List<Spec> SHARED = List.of(
            STEPS, PREDICTIONS, METRICS, RUNS, MODELS, SAMPLES, STREAMS, REQUESTS, ANSWERS, DEAD_LETTERS, CLAIMS);

    private Topics() {}

    /** How a topic is created, and what it holds. Replication depends on the cluster and is chosen there. */
    public record Spec(
            String name, Class<? extends SpecificRecordBase> type, int partitions, Map<String, Object> config) {
        boolean isCompacted() {
            return "compact".equals(config.get("cleanup.policy"));
        }

        boolean isKeptForGood() {
            return Stream.of("retention.ms", "retention.bytes")
                    .allMatch(key -> Long.valueOf(-1).equals(config.get(key)));
        }
    }

    /** The evaluator's state. Kafka Streams would create it, but could not adapt to a cluster's policy. */
    public static Spec changelog(String name, int partitions) {
        return new Spec(name, SpecificRecordBase.class, partitions, compacted(4 * MIB));
    }

    /** A topic of generated formulas that keeps so many bytes a partition, or all of them for -1. */
    public static Spec instances(String name, int partitions, long retentionBytes) {
        return new Spec(name, InstanceRecord.class, partitions, deleted(-1, retentionBytes));
    }

    /** One split of a benchmark, kept for good. */
    public static Spec dataset(String dataset, Split split) {
        return instances(DATASET + Names.check("dataset", dataset) + "." + split.key(), 1, -1);
    }

    /** The weight changes of a shared run. One partition, since all must see the same order. */
    public static Spec weights(String run) {
        return new Spec(PREFIX + "weights." + run, ContributionRecord.class, 1, deleted(-1, 1024 * MIB));
    }

    /** How a topic would have been created, if its name tells. */
    static Optional<Spec> ofName(String topic) {
        if (isDataset(topic)) {
            return Optional.of(instances(topic, 1, -1));
        }
        String weights = weights("").name();
        if (topic.startsWith(weights)) {
            return Optional.of(weights(topic.substring(weights.length())));
        }
        return topic.startsWith(PREFIX) && topic.endsWith("-changelog")
                ? Optional.of(changelog(topic, 1))
                : SHARED.stream().filter(spec -> spec.name().equals(topic)).findFirst();
    }

    /** The topic that {@code run} streams through. */
    public static String ofRun(String run) {
        return PREFIX + "instances." + run;
    }

    /** The consumer group of the servers that answer a run's requests. */
    public static String groupOfServers(String run) {
        return PREFIX + "serve." + run;
    }

    /** The consumer group whose offsets say how far a run has trained. */
    public static String groupOfRun(String run) {
        return PREFIX + "run." + run;
    }

    /** Whether satstream itself manages the topic, so that a user's stream must not be written to it. */
    public static boolean isReserved(String topic) {
        return topic.startsWith(PREFIX) && !topic.startsWith(ofRun(""));
    }

    /** Whether the topic is a split of a benchmark, which never grows. */
    public static boolean isDataset(String topic) {
        return topic.startsWith(DATASET);
    }

    public static boolean isHeldOut(String topic) {
        return isDataset(topic) && !topic.endsWith("." + Split.TRAIN.key());
    }

    /** Returns the name if Kafka allows it. */
    public static String check(String topic) {
        BadInputException.require(
                topic.matches("(?!\\.{1,2}$)[A-Za-z0-9._-]{1,200}"),
                "'" + topic + "' cannot name a topic: use up to 200 letters, digits, '.', '_' and '-'");
        return topic;
    }

    /** Small segments, since only closed ones are compacted or deleted. */
    private static Map<String, Object> compacted(long segment) {
        return Map.of(
                "cleanup.policy",
                "compact",
                "segment.bytes",
                segment,
                "min.cleanable.dirty.ratio",
                0.1,
                "max.message.bytes",
                largestRecord(segment));
    }

    private static Map<String, Object> deleted(long millis, long bytes) {
        long segment = bytes < 0 ? 256 * MIB : Math.max(MIB, Math.min(256 * MIB, bytes / 4));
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
                largestRecord(segment));
    }

    private static long largestRecord(long segment) {
        return Math.min(segment, MAX_RECORD_BYTES + (1 << 16));
    }
}
