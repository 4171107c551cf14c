package dev.satstream.kafka;

import static org.apache.kafka.common.IsolationLevel.READ_COMMITTED;
import static org.apache.kafka.common.IsolationLevel.READ_UNCOMMITTED;

import dev.satstream.core.BadInputException;
import dev.satstream.core.ServiceException;
import dev.satstream.kafka.TopicReader.Range;
import dev.satstream.schemas.avro.ClaimRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Reads the claims topic, which says who writes what and how far they have got. */
public final class Claims {
    /** How long after its last claim a writer that has not closed counts as alive. */
    static final Duration LIVE_FOR = Duration.ofMinutes(1);

    // A writer renews its claim four times in that.
    private static final Duration WATCH = LIVE_FOR.dividedBy(3);
    private static final String TOPIC = Topics.CLAIMS.name();

    private Claims() {}

    /**
     * Whether a live process holds any of these claims. A claim's time is by its writer's clock, which may be far behind ours. So one that
     * looks old and was never given up is watched for as long as its writer would take to renew it.
     */
    public static boolean isHeld(Cluster cluster, Set<String> keys) {
        Map<String, ConsumerRecord<String, byte[]>> open = open(cluster, keys);
        long since = System.currentTimeMillis() - LIVE_FOR.toMillis();
        if (open.isEmpty() || open.values().stream().anyMatch(claim -> claim.timestamp() > since)) {
            return !open.isEmpty();
        }
        long end = version(cluster);
        LoggerFactory.getLogger(Claims.class)
                .info(
                        "a writer did not end in good order; watching for {} s whether it is still at work",
                        WATCH.toSeconds());
        for (long second = 0; second < WATCH.toSeconds(); second++) {
            cluster.stop().pause(Duration.ofSeconds(1));
            if (version(cluster) > end
                    && open(cluster, keys).values().stream().anyMatch(claim -> claim.offset() >= end)) {
                return true;
            }
        }
        return false;
    }

    /** The last claims of those keys that have an owner. An open transaction shows a writer too, so uncommitted claims count. */
    private static Map<String, ConsumerRecord<String, byte[]>> open(Cluster cluster, Set<String> keys) {
        Map<String, ConsumerRecord<String, byte[]>> last = new HashMap<>();
        forEach(cluster, READ_UNCOMMITTED, TopicReader.present(cluster, TOPIC).get(0), record -> {
            if (record.key() != null && keys.contains(record.key())) {
                last.put(record.key(), record);
            }
        });
        last.values()
                .removeIf(record -> record.value() == null
                        || decode(cluster, record.key(), record.value())
                                .getOwner()
                                .isEmpty());
        return last;
    }

    /**
     * The committed claims, of which the wanted ones are up to date.
     *
     * <p>Kafka does not say whether a record after an open transaction was committed, and that transaction may be a dead stranger's.
     * But a writer numbers a claim only once the one before it is committed. So if a key's last two claims agree, the answer is known
     * either way. This waits only if they differ.
     */
    public static Map<String, ClaimRecord> read(Cluster cluster, Predicate<String> wanted) {
        Snapshot snapshot = Snapshot.of(cluster, wanted);
        return snapshot.settled().orElseGet(() -> committedBefore(cluster, snapshot.end()));
    }

    /** A number that changes whenever any writer makes or renews a claim. */
    public static long version(Cluster cluster) {
        return end(cluster, READ_UNCOMMITTED);
    }

    /** The very record that was committed last under a key. */
    static @Nullable ClaimRecord exactly(Cluster cluster, String key) {
        Snapshot snapshot = Snapshot.of(cluster, key::equals);
        return (snapshot.inDoubt().isEmpty() ? snapshot.committed() : committedBefore(cluster, snapshot.end()))
                .get(key);
    }

    /**
     * The claims as far as they can be read without waiting for an open transaction. It may miss the newest, so it
     * serves only for the checks that a new writer makes before it fences the present one.
     */
    public static Map<String, ClaimRecord> readWithoutWaiting(Cluster cluster) {
        return committedBefore(cluster, end(cluster, READ_COMMITTED));
    }

    /** @param inDoubt the wanted claims after the first open transaction, and after their key's last deletion */
    record Snapshot(Map<String, ClaimRecord> committed, Map<String, List<ClaimRecord>> inDoubt, long end) {
        /** The claims, if they are the same whether or not the last of each key was committed. */
        Optional<Map<String, ClaimRecord>> settled() {
            Map<String, ClaimRecord> claims = new HashMap<>(committed);
            for (Map.Entry<String, List<ClaimRecord>> entry : inDoubt.entrySet()) {
                List<ClaimRecord> written = entry.getValue();
                if (written.isEmpty()) {
                    claims.remove(entry.getKey());
                } else if (lastRepeatsTheOneBefore(committed.get(entry.getKey()), written)) {
                    claims.put(entry.getKey(), written.get(written.size() - 1));
                } else {
                    return Optional.empty();
                }
            }
            return Optional.of(claims);
        }

        private static boolean lastRepeatsTheOneBefore(@Nullable ClaimRecord committed, List<ClaimRecord> written) {
            ClaimRecord last = written.get(written.size() - 1);
            return Stream.concat(Stream.ofNullable(committed), written.stream())
                    .filter(claim -> claim.getSequence() == last.getSequence() - 1)
                    .reduce((earlier, later) -> later)
                    .filter(before -> before.getProgress() == last.getProgress()
                            && before.getSettings().equals(last.getSettings()))
                    .isPresent();
        }

        static Snapshot of(Cluster cluster, Predicate<String> wanted) {
            long stable = Claims.end(cluster, READ_COMMITTED);
            long end = Claims.end(cluster, READ_UNCOMMITTED);
            Map<String, List<ClaimRecord>> inDoubt = new HashMap<>();
            if (stable < end) {
                forEach(cluster, READ_UNCOMMITTED, new Range(0, stable, end), record -> {
                    String key = String.valueOf(record.key());
                    if (wanted.test(key) && record.value() == null) {
                        inDoubt.put(key, new ArrayList<>());
                    } else if (wanted.test(key)) {
                        inDoubt.computeIfAbsent(key, same -> new ArrayList<>())
                                .add(decode(cluster, key, record.value()));
                    }
                });
            }
            return new Snapshot(committedBefore(cluster, stable), inDoubt, end);
        }
    }

    private static long end(Cluster cluster, IsolationLevel seenBy) {
        TopicPartition partition = new TopicPartition(TOPIC, 0);
        return cluster.call(admin -> admin.listOffsets(
                                Map.of(partition, OffsetSpec.latest()), new ListOffsetsOptions(seenBy))
                        .partitionResult(partition))
                .offset();
    }

    private static Map<String, ClaimRecord> committedBefore(Cluster cluster, long end) {
        Map<String, byte[]> newest = new HashMap<>();
        Range range = new Range(0, TopicReader.present(cluster, TOPIC).get(0).start(), end);
        forEach(
                cluster,
                READ_COMMITTED,
                range,
                record -> newest.compute(String.valueOf(record.key()), (key, old) -> record.value()));
        Map<String, ClaimRecord> claims = new HashMap<>();
        newest.forEach((key, value) -> claims.put(key, decode(cluster, key, value)));
        return claims;
    }

    private static void forEach(
            Cluster cluster, IsolationLevel isolation, Range range, Consumer<ConsumerRecord<String, byte[]>> visitor) {
        try (TopicReader reader = new TopicReader(cluster, isolation)) {
            reader.forEach(TOPIC, range, visitor);
        }
    }

    private static ClaimRecord decode(Cluster cluster, String key, byte[] value) {
        try {
            return cluster.codec().decode(TOPIC, value, ClaimRecord.class);
        } catch (BadInputException e) {
            throw new ServiceException(
                    "cannot read '" + key + "' in " + TOPIC + ": " + e.getMessage()
                            + "; is this the registry that belongs to this cluster?",
                    e);
        }
    }

    /** The settings that differ, in words; empty if none does. */
    public static String differences(Map<String, String> stored, Map<String, String> asked) {
        Set<String> keys = new TreeSet<>(stored.keySet());
        keys.addAll(asked.keySet());
        return keys.stream()
                .filter(key -> !Objects.equals(stored.get(key), asked.get(key)))
                .map(key ->
                        key + " was " + stored.getOrDefault(key, "unset") + ", now " + asked.getOrDefault(key, "unset"))
                .collect(Collectors.joining("; "));
    }
}
