package dev.satstream.kafka;

import dev.satstream.core.BadInputException;
import dev.satstream.core.ServiceException;
import dev.satstream.core.Setting;
import dev.satstream.core.StopSignal;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A connection to Kafka and its registry. Thread-safe.
 *
 * <p>Connecting fails fast, since a wrong address is the likely cause. Once connected, an outage is waited out until
 * the stop signal is given.
 */
public final class Cluster implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Cluster.class);
    private static final Duration CONNECT = Duration.ofSeconds(20);
    private static final Duration WARN_EVERY = Duration.ofSeconds(30);
    static final int CALL_MILLIS = 10_000;
    // Longer than one call may take, so that it spans the gaps between the tries of one wait.
    private static final Duration STILL_WAITING = Duration.ofMillis(2L * CALL_MILLIS);
    // How far one of several brokers may be behind in learning of a topic.
    private static final Duration METADATA_LAG = Duration.ofSeconds(3);

    private final ClientSettings settings;
    private final StopSignal stop;
    private final Admin admin;
    private final RecordCodec codec;
    private final Set<String> seen = ConcurrentHashMap.newKeySet();
    private volatile short replication;
    private volatile Instant waitingUntil = Instant.MIN;
    private volatile Instant nextWarning = Instant.MIN;

    private Cluster(ClientSettings settings, StopSignal stop, Admin admin, RecordCodec codec) {
        this.settings = settings;
        this.stop = stop;
        this.admin = admin;
        this.codec = codec;
    }

    /** Checks both addresses and the credentials, and creates the shared topics. */
    public static Cluster connect(ClientSettings settings, StopSignal stop) {
        Instant deadline = Instant.now().plus(CONNECT);
        Cluster cluster = reach(settings, stop);
        try {
            cluster.codec.registry().probe(deadline);
            cluster.create(Topics.SHARED.toArray(Topics.Spec[]::new));
            return cluster;
        } catch (RuntimeException e) {
            cluster.admin.close(Duration.ZERO);
            throw e;
        }
    }

    /** Checks Kafka's address and credentials alone, and changes nothing. */
    static Cluster reach(ClientSettings settings, StopSignal stop) {
        RecordCodec codec = new RecordCodec(settings, stop);
        Admin admin;
        try {
            admin = Admin.create(settings.kafka(Map.of("request.timeout.ms", CALL_MILLIS), Map.of()));
        } catch (KafkaException e) {
            throw new BadInputException(
                    "cannot connect to Kafka at " + settings.bootstrapServers() + ": "
                            + ServiceException.rootMessage(e),
                    e);
        }
        try {
            requireAnswer(admin, settings, stop);
            return new Cluster(settings, stop, admin, codec);
        } catch (RuntimeException e) {
            admin.close(Duration.ZERO);
            throw e;
        }
    }

    private static void requireAnswer(Admin admin, ClientSettings settings, StopSignal stop) {
        try {
            get(
                    admin.describeCluster(new DescribeClusterOptions().timeoutMs((int) CONNECT.toMillis()))
                            .nodes(),
                    stop);
        } catch (AuthenticationException e) {
            throw new ServiceException(
                    "Kafka at " + settings.bootstrapServers() + " did not let us in: " + ServiceException.rootMessage(e)
                            + "; check the client properties",
                    e,
                    Setting.CLIENT_CONFIG);
        } catch (TimeoutException e) {
            throw new ServiceException(
                    "cannot reach Kafka at " + settings.bootstrapServers() + " within " + CONNECT.toSeconds()
                            + " s; check the address and security.protocol, or start one with 'satstream cluster'",
                    e,
                    Setting.BOOTSTRAP_SERVERS);
        }
    }

    /** The same connection, for work that is stopped apart from the rest. Only the original is closed. */
    public Cluster stoppedBy(StopSignal other) {
        return new Cluster(settings, other, admin, new RecordCodec(settings, other));
    }

    public ClientSettings settings() {
        return settings;
    }

    public StopSignal stop() {
        return stop;
    }

    public RecordCodec codec() {
        return codec;
    }

    /** How many replicas a new topic gets. */
    short replication() {
        if (replication == 0) {
            replication = Replication.of(this);
        }
        return replication;
    }

    /** Whether work is held up by an outage, or by a cluster that is too slow. */
    public boolean isWaiting() {
        return Instant.now().isBefore(waitingUntil);
    }

    /** Makes an administrative call, and retries it while the cluster is unavailable. */
    public <T> T call(Function<Admin, KafkaFuture<T>> request) {
        return withRetry(() -> get(request.apply(admin), stop));
    }

    /** Retries work that fails with a retriable error, until the stop signal is given. */
    public <T> T withRetry(Supplier<T> work) {
        while (true) {
            try {
                return work.get();
            } catch (RetriableException e) {
                waitAfter(e);
            }
        }
    }

    /** Pauses before another try, and tells the user now and then. */
    void waitAfter(RuntimeException failure) {
        waitingUntil = Instant.now().plus(STILL_WAITING);
        if (Instant.now().isAfter(nextWarning)) {
            nextWarning = Instant.now().plus(WARN_EVERY);
            LOG.warn(
                    "waiting for Kafka at {} ({})", settings.bootstrapServers(), ServiceException.rootMessage(failure));
        }
        stop.pause(Duration.ofMillis(250));
    }

    static <T> T get(Future<T> future, StopSignal stop) {
        while (true) {
            try {
                return future.get(2, TimeUnit.SECONDS);
            } catch (java.util.concurrent.TimeoutException slow) {
                stop.check();
            } catch (ExecutionException e) {
                throw e.getCause() instanceof RuntimeException cause ? cause : new KafkaException(e);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new CancellationException("interrupted");
            }
        }
    }

    /** Creates those that are missing. One that exists keeps its settings, and gets a warning if they are unsafe. */
    public void create(Topics.Spec... specs) {
        TopicSetup.create(this, List.of(specs));
    }

    /** Empty if there is no such topic. */
    public Optional<TopicDescription> describe(String topic) {
        return withRetry(() -> {
            try {
                return Optional.ofNullable(
                        get(admin.describeTopics(List.of(topic)).allTopicNames(), stop)
                                .get(topic));
            } catch (UnknownTopicOrPartitionException e) {
                return Optional.empty();
            }
        });
    }

    /** Describes a topic that the user has named. */
    public TopicDescription require(String topic) {
        Optional<TopicDescription> found = describe(Topics.check(topic));
        Instant deadline = Instant.now().plus(METADATA_LAG);
        while (found.isEmpty() && replication() > 1 && Instant.now().isBefore(deadline) && !stop.requested()) {
            stop.sleep(Duration.ofMillis(100));
            found = describe(topic);
        }
        found.ifPresent(there -> seen.add(topic));
        return found.orElseThrow(() -> new BadInputException("there is no topic '" + topic
                + (seen.contains(topic)
                        ? "' any more; it was deleted while in use"
                        : "'; check the name, or fill it with 'satstream produce'")));
    }

    public List<TopicPartition> partitions(String topic) {
        return IntStream.range(0, require(topic).partitions().size())
                .mapToObj(p -> new TopicPartition(topic, p))
                .toList();
    }

    /** An offset for each partition, open transactions included; -1 where none fits. */
    public Map<TopicPartition, Long> offsets(Collection<TopicPartition> partitions, OffsetSpec spec) {
        Map<TopicPartition, OffsetSpec> request = partitions.stream().collect(Collectors.toMap(p -> p, p -> spec));
        Map<TopicPartition, Long> offsets = new HashMap<>();
        call(client -> client.listOffsets(request).all())
                .forEach((partition, info) -> offsets.put(partition, info.offset()));
        return offsets;
    }

    /** A consumer that sees only committed records, and never moves its position by itself. */
    public KafkaConsumer<String, byte[]> consumer(Map<String, Object> fixed) {
        return consumer(Map.of(), fixed);
    }

    private KafkaConsumer<String, byte[]> consumer(Map<String, Object> defaults, Map<String, Object> fixed) {
        Map<String, Object> all = new HashMap<>(Map.of(
                "isolation.level",
                "read_committed",
                "enable.auto.commit",
                false,
                "auto.offset.reset",
                "none",
                "allow.auto.create.topics",
                false));
        all.putAll(fixed);
        return new KafkaConsumer<>(
                settings.kafka(defaults, all), new StringDeserializer(), new ByteArrayDeserializer());
    }

    /** A member of a consumer group, whose partitions pass to the others within seconds of its death. */
    public KafkaConsumer<String, byte[]> groupConsumer(String group, Map<String, Object> fixed) {
        Map<String, Object> all = new HashMap<>(fixed);
        all.put("group.id", group);
        // The others keep working on their partitions while one joins or leaves.
        all.put("partition.assignment.strategy", CooperativeStickyAssignor.class.getName());
        return consumer(
                Map.of("session.timeout.ms", 6000, "heartbeat.interval.ms", 500, "fetch.max.wait.ms", 100), all);
    }

    KafkaProducer<String, byte[]> producer(Map<String, Object> ownDefaults, Map<String, Object> ownFixed) {
        Map<String, Object> fixed = new HashMap<>(Map.of("enable.idempotence", true, "acks", "all"));
        fixed.putAll(ownFixed);
        Map<String, Object> defaults = new HashMap<>(Map.of(
                "batch.size",
                256 << 10,
                "max.request.size",
                Topics.MAX_RECORD_BYTES + (1 << 16),
                "buffer.memory",
                2L * Topics.MAX_RECORD_BYTES,
                "max.block.ms",
                CALL_MILLIS,
                "retry.backoff.ms",
                20));
        defaults.putAll(ownDefaults);
        return new KafkaProducer<>(settings.kafka(defaults, fixed), new StringSerializer(), new ByteArraySerializer());
    }

    @Override
    public void close() {
        admin.close(Duration.ofSeconds(1));
    }
}
