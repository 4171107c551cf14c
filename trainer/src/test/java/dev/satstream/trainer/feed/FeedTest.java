package dev.satstream.trainer.feed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.StopSignal;
import dev.satstream.kafka.ClaimedWriter;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.Sender;
import dev.satstream.kafka.TopicReader;
import dev.satstream.kafka.Topics;
import dev.satstream.local.LocalCluster;
import dev.satstream.schemas.InstanceRecords;
import dev.satstream.schemas.avro.Generated;
import dev.satstream.schemas.avro.InstanceRecord;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The feeds on the embedded broker, with no model. */
@Timeout(300)
class FeedTest {
    private static final int RECORDS = 60;
    private static final Replay TWO_EPOCHS = new Replay(2, 32, Replay.Bound.OPEN, Replay.Bound.OPEN, 0);

    @TempDir
    static Path home;

    private static LocalCluster local;
    private static Cluster cluster;

    @BeforeAll
    static void start() {
        local = new LocalCluster(home, 0, 0);
        cluster = Cluster.connect(local.settings(), new StopSignal());
        cluster.create(Topics.instances("a", 2, -1), Topics.instances("b", 1, -1), Topics.instances("marked", 1, -1));
        try (Sender sender = new Sender(cluster)) {
            IntStream.range(0, RECORDS).forEach(i -> {
                sender.send("a", "k" + i, record("a", i));
                sender.send("b", "k" + i, record("b", i));
            });
        }
    }

    @AfterAll
    static void stop() {
        cluster.close();
        local.close();
    }

    /** Two literals over variables 2 and 4, of five. */
    private static InstanceRecord record(String topic, long index) {
        return InstanceRecords.of(
                Instance.satisfiedBy(Formula.of(5, 2, -4, 0), Assignment.ofLiterals(5, 2)),
                topic,
                new Generated("p", "g", 0L, index));
    }

    private static List<String> all(String topic) {
        return IntStream.range(0, RECORDS).mapToObj(i -> topic + "-" + i).toList();
    }

    private static FeedSettings settings(Replay replay, String... topics) {
        return FeedSettings.of(Stream.of(topics).map(FeedSettings.Source::parse).toList(), replay);
    }

    private static List<String> take(Feed feed, int count) {
        List<String> ids = new ArrayList<>();
        while (ids.size() < count) {
            feed.next(Math.min(5, count - ids.size())).examples().forEach(example -> ids.add(example.id()));
        }
        return ids;
    }

    /** Reads so many records from each of several feeds in turn, each opened at the cursor of the one before. */
    private static List<String> read(FeedSettings settings, long seed, int... counts) {
        List<String> ids = new ArrayList<>();
        Cursor cursor = settings.start(cluster);
        for (int count : counts) {
            try (Feed feed = settings.open(cluster, "run", seed, cursor)) {
                ids.addAll(take(feed, count));
                cursor = feed.cursor();
            }
        }
        return ids;
    }

    @Test
    void aLiveFeedsCursorCountsWhatWasHandedOutAndNotWhatWasFetched() {
        assertThat(read(settings(null, "a"), 0, 7, 30, 23)).containsExactlyInAnyOrderElementsOf(all("a"));
    }

    @Test
    void aReplayIsSeededShufflesEachEpochAndResumesInTheSameOrder() {
        List<String> ids = read(settings(TWO_EPOCHS, "a"), 1, 2 * RECORDS);
        assertThat(ids.subList(0, RECORDS))
                .containsExactlyInAnyOrderElementsOf(all("a"))
                .isNotEqualTo(ids.subList(RECORDS, 2 * RECORDS));
        assertThat(ids.subList(RECORDS, 2 * RECORDS)).containsExactlyInAnyOrderElementsOf(all("a"));
        assertThat(read(settings(TWO_EPOCHS, "a"), 1, 7, 53, 11, 49)).isEqualTo(ids);
        assertThat(read(settings(TWO_EPOCHS, "a"), 2, 2 * RECORDS)).isNotEqualTo(ids);
    }

    @Test
    void aMixKeepsItsWeightsAcrossAResume() {
        assertThat(read(settings(TWO_EPOCHS, "a:3", "b:1"), 0, 40, 60))
                .filteredOn(id -> id.startsWith("b"))
                .hasSizeBetween(20, 30);
    }

    @Test
    void aBatchStopsAtItsEdgesAndHoldsOnlyTheVariablesThatOccur() {
        FeedSettings small = new FeedSettings(List.of(new FeedSettings.Source("b", 1)), 7, 2, false, TWO_EPOCHS);
        try (Feed feed = small.open(cluster, "run", 0, small.start(cluster))) {
            Batch batch = Stream.generate(() -> feed.next(16))
                    .filter(next -> !next.examples().isEmpty())
                    .findFirst()
                    .orElseThrow();
            assertThat(batch.examples())
                    .hasSize(3)
                    .allMatch(example -> example.instance().formula().equals(Formula.of(2, 1, -2, 0)));
        }
    }

    @Test
    void aGroupFeedHandsOutAgainWhatTheSharedCursorLacks() {
        Cursor nothing = Cursor.at(List.of());
        try (GroupFeed feed = new GroupFeed(cluster, settings(null, "b"), "group", nothing)) {
            assertThat(take(feed, 10)).isEqualTo(all("b").subList(0, 10));
            feed.syncTo(nothing.after(new TopicReader.Range(0, 0, 4)));
            assertThat(take(feed, 10)).isEqualTo(all("b").subList(4, 14));
            assertThat(feed.leads()).isTrue();
        }
    }

    @Test
    void aReplayFromATimeStartsAtARecordAndNotAtATransactionMarker() {
        // The first marker is written now, and so is younger than both records that follow it.
        Instant from = Instant.now().minusSeconds(60);
        try (ClaimedWriter writer = new ClaimedWriter(cluster, "marked", Map.of(), claims -> {})) {
            for (int i = 0; i < 3; i++) {
                writer.commit(
                        List.of(new ProducerRecord<>(
                                "marked",
                                0,
                                from.toEpochMilli() + i - 2,
                                "k",
                                cluster.codec().encode("marked", record("marked", i)))),
                        i);
            }
        }
        Replay replay = new Replay(1, 32, new Replay.Bound(from.toString()), Replay.Bound.OPEN, 0);
        assertThat(settings(replay, "marked").start(cluster).ranges().get(0).start())
                .isEqualTo(4);
    }

    @Test
    void stratifyingSpreadsTheLabelsEvenlyAndKeepsEveryRecord() {
        List<FeedRecord> records = IntStream.range(0, 6)
                .<FeedRecord>mapToObj(i -> new FeedRecord.Example(
                        "" + i,
                        "",
                        "",
                        Instance.uncertified(Formula.of(1, 1, 0), i < 2 ? Label.SAT : Label.UNSAT),
                        new BitSet()))
                .toList();

        assertThat(ReplayFeed.stratify(records))
                .extracting(record -> ((FeedRecord.Example) record).id())
                .containsExactly("2", "3", "0", "4", "5", "1");
    }
}
