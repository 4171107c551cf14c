package dev.satstream.kafka;

import dev.satstream.core.ServiceException;
import dev.satstream.schemas.avro.ClaimRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidProducerEpochException;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.jspecify.annotations.Nullable;

/**
 * The sole writer of one stream shard, dataset or run. Not thread-safe.
 *
 * <p>A claim is a record in the claims topic that names the present writer and its progress. Each transaction carries
 * the writer's claim with a rising sequence number. So after any failure the claim tells
 * whether the commit went through, and whether another process has taken over: records are written exactly once.
 */
public final class ClaimedWriter implements AutoCloseable {
    private final Cluster cluster;
    private final String key;
    private final String owner = UUID.randomUUID().toString();
    private KafkaProducer<String, byte[]> producer;
    private ClaimRecord claim;
    private boolean taken;

    /** Another process holds the claim now. */
    public static final class FencedException extends ServiceException {
        private static final long serialVersionUID = 1L;

        FencedException(String key) {
            super("fenced: another process has taken over " + key + ", so this one stops");
        }
    }

    /**
     * Takes over a claim, and fences whoever held it.
     *
     * @param precondition sees all present claims, and throws to refuse
     */
    public ClaimedWriter(
            Cluster cluster,
            String key,
            Map<String, String> settings,
            Consumer<Map<String, ClaimRecord>> precondition) {
        this.cluster = cluster;
        this.key = key;
        precondition.accept(Claims.readWithoutWaiting(cluster));
        producer = open(cluster, key);
        try {
            Map<String, ClaimRecord> claims = Claims.read(cluster);
            precondition.accept(claims);
            claim = claims.getOrDefault(
                    key,
                    ClaimRecord.newBuilder()
                            .setOwner("")
                            .setAttempt(0)
                            .setSequence(0)
                            .setProgress(0)
                            .setSettings(settings)
                            .build());
            commit(
                    List.of(),
                    nextClaim()
                            .setAttempt(claim.getAttempt() + 1)
                            .setSettings(settings)
                            .build());
            taken = true;
        } finally {
            if (!taken) {
                producer.close(Duration.ZERO);
            }
        }
    }

    /** Starting transactions also settles whatever the last holder left open. */
    private static KafkaProducer<String, byte[]> open(Cluster cluster, String key) {
        KafkaProducer<String, byte[]> producer = cluster.producer(Topics.PREFIX + key.replace('/', '.'));
        try {
            return cluster.withRetry(() -> {
                producer.initTransactions();
                return producer;
            });
        } catch (RuntimeException e) {
            producer.close(Duration.ZERO);
            throw e;
        }
    }

    /** The progress of the last commit, by this process or an earlier one. */
    public long progress() {
        return claim.getProgress();
    }

    /** How often the claim has been taken, this time included. */
    public long attempt() {
        return claim.getAttempt();
    }

    /** Writes the records and the new progress together, waiting through any outage. */
    public void commit(List<ProducerRecord<String, byte[]>> records, long progress) {
        commit(records, nextClaim().setProgress(progress).build());
    }

    private ClaimRecord.Builder nextClaim() {
        return ClaimRecord.newBuilder(claim).setOwner(owner).setSequence(claim.getSequence() + 1);
    }

    private void commit(List<ProducerRecord<String, byte[]>> records, ClaimRecord next) {
        List<ProducerRecord<String, byte[]>> all = new ArrayList<>(records);
        // Last, so that the shared claims topic is held open for as short a time as can be.
        all.add(cluster.codec().record(Topics.CLAIMS.name(), 0, key, next));
        boolean done = false;
        while (!done) {
            try {
                transact(all);
                done = true;
            } catch (KafkaException | IllegalStateException e) {
                done = recover(e, next);
            }
        }
        claim = next;
    }

    private void transact(List<ProducerRecord<String, byte[]>> records) {
        producer.beginTransaction();
        for (ProducerRecord<String, byte[]> record : records) {
            // A failed send fails the commit too; stop early rather than wait out each remaining record.
            Future<RecordMetadata> sent = producer.send(record);
            if (sent.isDone()) {
                rethrow(sent);
            }
        }
        producer.commitTransaction();
    }

    private static void rethrow(Future<RecordMetadata> sent) {
        try {
            sent.get();
        } catch (ExecutionException e) {
            throw new KafkaException(e.getCause());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("interrupted");
        }
    }

    /** Returns whether the failed commit went through after all. */
    private boolean recover(RuntimeException failure, ClaimRecord next) {
        producer.close(Duration.ZERO);
        boolean fenced = false;
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof AuthenticationException
                    || cause instanceof AuthorizationException
                    || cause instanceof RecordTooLargeException
                    || cause instanceof RecordBatchTooLargeException
                    || cause instanceof InvalidRecordException) {
                throw new ServiceException("Kafka refused the records of " + key + ": " + cause.getMessage(), failure);
            }
            fenced |= cause instanceof ProducerFencedException || cause instanceof InvalidProducerEpochException;
        }
        if (fenced) {
            // A transaction that timed out looks the same as a takeover. Give a newcomer time to write its claim.
            cluster.stop().sleep(Duration.ofSeconds(3));
            requireNotFenced(Claims.read(cluster).get(key));
        }
        cluster.waitAfter(failure);
        requireNotFenced(Claims.readWithoutWaiting(cluster).get(key));
        producer = open(cluster, key);
        ClaimRecord stored = Claims.read(cluster).get(key);
        requireNotFenced(stored);
        return stored != null && stored.getSequence() == next.getSequence();
    }

    private void requireNotFenced(@Nullable ClaimRecord stored) {
        if (stored != null
                && stored.getSequence() > claim.getSequence()
                && !stored.getOwner().equals(owner)) {
            throw new FencedException(key);
        }
    }

    @Override
    public void close() {
        producer.close(Duration.ofSeconds(2));
    }
}
