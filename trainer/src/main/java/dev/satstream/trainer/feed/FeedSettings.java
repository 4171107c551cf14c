package dev.satstream.trainer.feed;

import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.FormulaSet;
import dev.satstream.core.Setting;
import dev.satstream.core.Weighted;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.TopicConfig;
import dev.satstream.kafka.Topics;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What to read, and how much at a time.
 *
 * @param batchEdges a batch stops short of this size, though it always takes one formula
 * @param maxEdges a larger formula goes to the dead letters
 * @param skipMissing whether a live feed goes on past offsets that retention has removed
 * @param replay of the first topic; null to follow it live
 * @param heldOut a copy of one of these goes to the dead letters
 */
public record FeedSettings(
        List<Source> sources,
        int batchEdges,
        int maxEdges,
        boolean skipMissing,
        @Nullable Replay replay,
        FormulaSet heldOut) {
    public static final int BATCH_EDGES = 20_000;

    public static final int GPU_BATCH_EDGES = 1_000_000;

    /** What any machine can train on. */
    public static final int MAX_EDGES = 50_000;

    /** A topic, and its weight in a mix. */
    public record Source(String topic, double weight) {
        public Source {
            BadInputException.require(
                    !Topics.isHeldOut(Topics.check(topic)), topic + " is a held-out split, which is never trained on");
            BadInputException.require(
                    weight > 0 && Double.isFinite(weight), "a topic's weight must be a positive number");
        }

        /** From {@code TOPIC} or {@code TOPIC:WEIGHT}. */
        public static Source parse(String text) {
            Weighted weighted = Weighted.parse(text);
            return new Source(weighted.name(), weighted.weight());
        }
    }

    public FeedSettings {
        sources = List.copyOf(sources);
        BadSettingException.require(
                !sources.isEmpty()
                        && sources.stream().map(Source::topic).distinct().count() == sources.size(),
                "name each topic once",
                Setting.TOPIC);
        BadSettingException.require(
                batchEdges >= 1 && maxEdges >= 1,
                "the size limits of a batch and of a formula must be at least 1",
                Setting.BATCH_EDGES,
                Setting.MAX_EDGES);
    }

    public FeedSettings(
            List<Source> sources, int batchEdges, int maxEdges, boolean skipMissing, @Nullable Replay replay) {
        this(sources, batchEdges, maxEdges, skipMissing, replay, FormulaSet.EMPTY);
    }

    public FeedSettings excluding(FormulaSet formulas) {
        return new FeedSettings(sources, batchEdges, maxEdges, skipMissing, replay, formulas);
    }

    /** With the usual limits. */
    public static FeedSettings of(List<Source> sources, @Nullable Replay replay) {
        return new FeedSettings(sources, BATCH_EDGES, MAX_EDGES, false, replay);
    }

    /** The first topic. */
    public String topic() {
        return sources.get(0).topic();
    }

    public List<String> topics() {
        return sources.stream().map(Source::topic).toList();
    }

    /** The topics, with their weights if there are several. */
    public String describe() {
        return sources.size() == 1
                ? topic()
                : sources.stream()
                        .map(source -> source.topic() + ":" + source.weight())
                        .collect(Collectors.joining(" "));
    }

    /**
     * One topic of the mix. A dataset never grows, so in a live run it is replayed without end; in a replay, so is every
     * topic but the first.
     */
    FeedSettings part(int index) {
        Source source = sources.get(index);
        Replay how = replay != null && index == 0
                ? replay
                : replay != null || Topics.isDataset(source.topic())
                        ? Replay.ENDLESS.withStratified(replay != null && replay.stratified())
                        : null;
        return new FeedSettings(List.of(source), batchEdges, maxEdges, skipMissing, how, heldOut);
    }

    /** The least that retention keeps of any topic that is followed live; empty for no limit. */
    public OptionalLong retainedBytes(Cluster cluster) {
        return IntStream.range(0, sources.size())
                .mapToObj(this::part)
                .filter(part -> part.replay == null)
                .flatMapToLong(part -> TopicConfig.of(cluster, part.topic()).retentionBytes().stream()
                        .map(each -> each * cluster.partitions(part.topic()).size()))
                .min();
    }

    /** Where a new run starts. */
    public Cursor start(Cluster cluster) {
        if (sources.size() > 1) {
            return Cursor.of(IntStream.range(0, sources.size())
                    .mapToObj(i -> new Cursor.Part(sources.get(i).topic(), 0, part(i).start(cluster)))
                    .toList());
        }
        return replay == null ? Cursor.at(List.of()) : Cursor.replaying(replay.select(cluster, topic()));
    }

    public Feed open(Cluster cluster, String run, long seed, Cursor cursor) {
        if (sources.size() > 1) {
            return new MixedFeed(cluster, this, run, seed, cursor);
        }
        return replay == null
                ? new LiveFeed(cluster, this, run, cursor)
                : new ReplayFeed(cluster, this, replay, run, seed, cursor);
    }
}
