package dev.satstream.trainer.feed;

import static java.util.Objects.requireNonNull;

import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.TopicReader;
import dev.satstream.kafka.TopicReader.Range;
import dev.satstream.kafka.Topics;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;

/**
 * One trainer's share of a topic in a shared run. Kafka's consumer group assigns the partitions, and the run's shared
 * cursor says where each starts. The cursor holds only what has been handed out since the last {@link #syncTo}.
 */
public final class GroupFeed implements Feed {
    // A few batches, since an exchange of weights may send the feed back.
    private static final int BATCHES_AHEAD = 4;
    private static final int LEAST_AHEAD = 256;

    private final Cluster cluster;
    private final FeedSettings settings;
    private final String run;
    private final KafkaConsumer<String, byte[]> consumer;
    private final Deque<Decoder.Pending> fetched = new ArrayDeque<>();
    private final Decoder decoder;
    // For each partition that is ours, the next offset to hand out.
    private final Map<Integer, Long> next = new HashMap<>();
    private Cursor agreed;
    private Cursor taken = Cursor.at(List.of());
    private int partitions;
    private int ahead = LEAST_AHEAD;
    private boolean isClosed;

    /** Joins the group; the cursor is the run's common one. */
    public GroupFeed(Cluster cluster, FeedSettings settings, String run, Cursor agreed) {
        this.cluster = cluster;
        this.settings = settings;
        this.run = run;
        this.agreed = agreed;
        decoder = new Decoder(cluster.codec(), run, settings);
        partitions = cluster.partitions(settings.topic()).size();
        consumer = cluster.groupConsumer(Topics.groupOfRun(run), Map.of("max.poll.records", 2 * LEAST_AHEAD));
        consumer.subscribe(List.of(settings.topic()), new ConsumerRebalanceListener() {
            @Override
            public void onPartitionsRevoked(Collection<TopicPartition> lost) {
                lost.forEach(GroupFeed.this::drop);
            }

            @Override
            public void onPartitionsAssigned(Collection<TopicPartition> gained) {
                partitions = cluster.partitions(settings.topic()).size();
                gained.forEach(GroupFeed.this::rewind);
            }
        });
    }

    private void drop(TopicPartition partition) {
        next.remove(partition.partition());
        fetched.removeIf(record -> record.raw().partition() == partition.partition());
    }

    private void rewind(TopicPartition partition) {
        Long known = taken.positions()
                .getOrDefault(partition.partition(), agreed.positions().get(partition.partition()));
        seek(
                partition,
                known != null
                        ? known
                        : cluster.offsets(List.of(partition), OffsetSpec.earliest())
                                .getOrDefault(partition, 0L));
    }

    private void seek(TopicPartition partition, long offset) {
        drop(partition);
        next.put(partition.partition(), offset);
        consumer.seek(partition, offset);
    }

    @Override
    public Batch next(int formulas) {
        Batch batch = new Batch(formulas, settings.batchEdges());
        Instant deadline = Instant.now().plus(LiveFeed.WAIT);
        ahead = Math.max(LEAST_AHEAD, BATCHES_AHEAD * formulas);
        // At least one poll a step, so that this trainer takes part in a rebalance.
        poll(Duration.ZERO);
        while (!batch.isFull() && (!fetched.isEmpty() || Instant.now().isBefore(deadline))) {
            if (fetched.isEmpty()) {
                poll(Duration.ofMillis(20));
            } else if (batch.offer(fetched.element().await())) {
                ConsumerRecord<String, byte[]> record = fetched.remove().raw();
                long end = record.offset() + 1;
                taken = taken.after(
                        new Range(record.partition(), requireNonNull(next.put(record.partition(), end)), end));
            } else {
                break;
            }
        }
        return batch;
    }

    private void poll(Duration wait) {
        if (fetched.size() >= ahead) {
            consumer.pause(consumer.assignment());
        } else {
            consumer.resume(consumer.assignment());
        }
        try {
            fetched.addAll(decoder.begin(consumer.poll(wait), false));
        } catch (OffsetOutOfRangeException e) {
            e.offsetOutOfRangePartitions()
                    .forEach((partition, offset) ->
                            seek(partition, MissingOffsets.skipOrFail(cluster, settings, run, partition, offset)));
        }
    }

    /** Starts afresh from the run's common cursor. Whatever was handed out and is not in it will be handed out again. */
    public void syncTo(Cursor common) {
        if (isClosed) {
            return;
        }
        Map<Integer, Long> before = agreed.positions();
        Map<Integer, Long> handedOut = taken.positions();
        agreed = common;
        taken = Cursor.at(List.of());
        Map<Integer, Long> positions = common.positions();
        Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
        for (TopicPartition partition : consumer.assignment()) {
            int number = partition.partition();
            if (!Objects.equals(positions.get(number), handedOut.getOrDefault(number, before.get(number)))) {
                rewind(partition);
            }
            // What a drained partition has left may be markers and aborted records, which a producer would take for lag
            // for ever.
            boolean isDrained =
                    fetched.stream().noneMatch(record -> record.raw().partition() == number);
            offsets.put(
                    partition,
                    new OffsetAndMetadata(isDrained ? positionOf(partition) : requireNonNull(next.get(number))));
        }
        // These offsets serve only lag monitors and following producers, so a failed commit is ignored.
        consumer.commitAsync(offsets, (done, failure) -> {});
    }

    private long positionOf(TopicPartition partition) {
        try {
            return consumer.position(partition, Duration.ZERO);
        } catch (RetriableException noLeader) {
            return requireNonNull(next.get(partition.partition()));
        }
    }

    /** Takes part in a rebalance, and hands out nothing. */
    public void idle(Duration time) {
        poll(time);
    }

    /** This trainer's share of the partitions, or of those that it has just lost. Over all trainers they add up to 1. */
    public double share() {
        return Math.max(next.size(), taken.positions().size()) / (double) partitions;
    }

    /** Whether this trainer has partition 0, which makes it the one that reports. */
    public boolean leads() {
        return next.containsKey(0);
    }

    @Override
    public Cursor cursor() {
        return taken;
    }

    /** Over the whole run, not this trainer's share alone. */
    @Override
    public OptionalLong lag() {
        Map<Integer, Long> positions = agreed.positions();
        return OptionalLong.of(TopicReader.present(cluster, settings.topic()).stream()
                .mapToLong(
                        range -> range.end() - Math.max(range.start(), positions.getOrDefault(range.partition(), 0L)))
                .sum());
    }

    @Override
    public void close() {
        isClosed = true;
        consumer.close(CloseOptions.timeout(Duration.ofSeconds(2)));
    }
}
