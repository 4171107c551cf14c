package dev.satstream.producer;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.core.Background;
import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.kafka.ClaimedWriter;
import dev.satstream.kafka.Claims;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.StreamClaims;
import dev.satstream.kafka.TopicConfig;
import dev.satstream.kafka.Topics;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.StreamIdentity;
import dev.satstream.schemas.avro.ClaimRecord;
import dev.satstream.schemas.avro.InstanceRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes a shard of a stream to a topic, each index exactly once, and goes on where an earlier process stopped. */
public final class StreamPublisher {
    private static final Logger LOG = LoggerFactory.getLogger(StreamPublisher.class);

    private static final String SHARDS = "shards";
    private static final String REVISION = "revision";
    private static final int MAX_RECORDS = 1 << 14;

    private final Cluster cluster;
    private final FormulaStream stream;
    private final ProduceSettings settings;
    private final StreamRecords formulas;
    private final int partitions;
    private final TopicConfig config;

    /** Told of the next index once the settings are accepted, and after each transaction with the records in it. */
    public interface Listener {
        void accept(long next, int written);
    }

    /** @param indices that of each record, and then the next one */
    private record Chunk(List<ProducerRecord<String, byte[]>> records, List<Long> indices) {
        long nextAfter(int written) {
            return indices.get(Math.min(written, records.size()));
        }

        long next() {
            return nextAfter(records.size());
        }
    }

    private StreamPublisher(Cluster cluster, FormulaStream stream, ProduceSettings settings, int partitions) {
        this.cluster = cluster;
        this.stream = stream;
        this.settings = settings;
        this.partitions = partitions;
        config = TopicConfig.of(cluster, settings.topic());
        formulas = new StreamRecords(stream);
    }

    /** Whether a topic was begun with this stream's profile. */
    public static boolean hasBegun(Cluster cluster, String topic, FormulaStream stream) {
        return cluster
                .describe(topic)
                .map(found -> StreamClaims.stem(cluster, StreamClaims.GENERATED, found) + "/")
                .stream()
                .flatMap(prefix -> Claims.read(cluster, key -> key.startsWith(prefix)).values().stream())
                .anyMatch(claim -> stream.profileId().equals(claim.getSettings().get("profile")));
    }

    /** How many formulas a claim's writer has put into its topic. That of a shard holds an index, and not a count. */
    public static long written(String key, ClaimRecord claim) {
        String shards = claim.getSettings().get(SHARDS);
        return shards == null
                ? claim.getProgress()
                : Shard.parse(key.substring(key.lastIndexOf('/') + 1) + "/" + shards)
                        .countBelow(claim.getProgress());
    }

    /**
     * Runs until the count is reached or the cluster's stop signal is given.
     *
     * @return how many records this call wrote
     */
    public static long publish(Cluster cluster, FormulaStream stream, ProduceSettings settings, Listener onCommit) {
        cluster.create(settings.spec());
        TopicDescription topic = cluster.require(settings.topic());
        String prefix = StreamClaims.stem(cluster, StreamClaims.GENERATED, topic) + "/";
        // A count may end an endless stream. The reverse is refused, since a counted topic would fill the disk.
        boolean endless = settings.count() == null
                || Claims.readWithoutWaiting(cluster).entrySet().stream()
                        .anyMatch(claim -> claim.getKey().startsWith(prefix)
                                && "endless"
                                        .equals(claim.getValue().getSettings().get("length")));
        if (endless && settings.count() != null) {
            LOG.warn(
                    "'{}' was begun as an endless stream, so retention still removes its oldest records",
                    settings.topic());
        }
        StreamIdentity identity = stream.identity();
        Map<String, String> fixed = new HashMap<>(Map.of(
                StreamClaims.TOPIC,
                settings.topic(),
                "profile",
                identity.profile(),
                "generator",
                identity.generator(),
                REVISION,
                identity.revision(),
                "seed",
                Long.toString(identity.seed()),
                SHARDS,
                Integer.toString(settings.shard().count()),
                "length",
                endless ? "endless" : "counted"));
        if (!identity.targets().isEmpty()) {
            fixed.put("targets", identity.targets());
        }
        Consumer<Map<String, ClaimRecord>> precondition = claims -> claims.forEach((key, claim) -> {
            String changed = key.startsWith(prefix) ? differences(claim.getSettings(), fixed, identity) : "";
            BadInputException.require(
                    changed.isEmpty(),
                    "topic '" + settings.topic() + "' was begun with other settings (" + changed
                            + "); repeat them or choose another topic");
        });
        String own = prefix + settings.shard().number();
        try (ClaimedWriter writer = new ClaimedWriter(cluster, own, fixed, precondition)) {
            writer.keepAlive();
            // Again, in case another shard with other settings began at the same moment.
            precondition.accept(Claims.read(cluster, key -> key.startsWith(prefix) && !key.equals(own)));
            onCommit.accept(writer.progress(), 0);
            if (writer.progress() > 0) {
                LOG.info("'{}' goes on from index {}, with {}", settings.topic(), writer.progress(), stream.describe());
            }
            return new StreamPublisher(
                            cluster, stream, settings, topic.partitions().size())
                    .write(writer, onCommit);
        }
    }

    /** Those that make it another stream, as {@link StreamIdentity} says. */
    private static String differences(Map<String, String> begun, Map<String, String> now, StreamIdentity identity) {
        Map<String, String> compared = new HashMap<>(begun);
        boolean isRemade = identity.isResized() && !begun.containsKey(REVISION);
        (isRemade ? List.of(REVISION, "profile", "generator") : List.of(REVISION))
                .forEach(key -> compared.put(key, now.get(key)));
        return Claims.differences(compared, now);
    }

    /** Generates the next chunk while the previous one commits. */
    private long write(ClaimedWriter writer, Listener onCommit) {
        StreamSampler sampler = new StreamSampler(stream, settings);
        Throttle throttle = new Throttle(cluster, settings, config);
        ForkJoinPool pool = new ForkJoinPool(settings.threads());
        ExecutorService committer = Executors.newSingleThreadExecutor(Background.daemons("commit"));
        long end = requireNonNullElse(settings.count(), Long.MAX_VALUE);
        long next = settings.shard().firstFrom(writer.progress());
        long written = 0;
        // Starts small and doubles, since neither the size nor the cost of a formula is known yet.
        int chunkSize = 1;
        int committingSize = 0;
        CompletableFuture<Void> committing = CompletableFuture.completedFuture(null);
        try {
            while (next < end) {
                CompletableFuture<Void> previous = committing;
                int previousSize = committingSize;
                int allowed = throttle.allowance(chunkSize, () -> {
                    boolean isDone = previous.isDone();
                    Background.check(previous);
                    return isDone ? 0 : previousSize;
                });
                if (allowed == 0) {
                    break;
                }
                long from = next;
                long began = System.nanoTime();
                CompletableFuture<Chunk> generating =
                        CompletableFuture.supplyAsync(() -> generate(from, end, allowed), pool);
                if (!cluster.stop().waitFor(generating)) {
                    break;
                }
                Chunk chunk = Background.join(generating);
                long bytes = chunk.records().stream()
                        .mapToLong(record -> record.value().length)
                        .sum();
                double fits = chunk.records().size()
                        * Math.min(
                                writer.transactionBytes() / (double) bytes, 5e8 / (double) (System.nanoTime() - began));
                chunkSize = (int) Math.max(1, Math.min(Math.min(MAX_RECORDS, 4.0 * chunkSize), fits));
                List<ProducerRecord<String, byte[]>> records = new ArrayList<>(chunk.records());
                sampler.sample(cluster.codec(), chunk.records(), chunk.next() >= end)
                        .ifPresent(sample -> records.add(
                                cluster.codec().record(Topics.SAMPLES.name(), null, settings.topic(), sample)));
                Background.join(committing);
                committing = CompletableFuture.runAsync(
                        () -> {
                            writer.commit(records, chunk::nextAfter);
                            onCommit.accept(chunk.next(), chunk.records().size());
                        },
                        committer);
                committingSize = chunk.records().size();
                next = chunk.next();
                written += chunk.records().size();
                throttle.spend(chunk.records());
            }
            Background.join(committing);
            return written;
        } finally {
            pool.shutdown();
            committer.shutdown();
            Background.awaitQuietly(committing, Duration.ofSeconds(15));
        }
    }

    private Chunk generate(long from, long end, int count) {
        List<Long> indices = LongStream.iterate(from, index -> settings.shard().firstFrom(index + 1))
                .limit(count + 1L)
                .boxed()
                .toList();
        return new Chunk(
                indices.subList(0, count).parallelStream()
                        .filter(index -> index < end)
                        .map(this::record)
                        .toList(),
                indices);
    }

    private ProducerRecord<String, byte[]> record(long index) {
        InstanceRecord record = formulas.get(index);
        ProducerRecord<String, byte[]> encoded = cluster.codec()
                .record(settings.topic(), settings.shard().partitionOf(index, partitions), record.getId(), record);
        if (encoded.value().length > config.maxRecordBytes()) {
            throw new BadSettingException(
                    "formula " + index + " takes " + encoded.value().length + " bytes, and a record of '"
                            + settings.topic() + "' may have " + config.maxRecordBytes() + "; scale the profile down",
                    Setting.VARIABLES);
        }
        return encoded;
    }
}
