package dev.satstream.trainer.feed;

import dev.satstream.core.Background;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.StopSignal;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.TopicReader;
import dev.satstream.kafka.TopicReader.Range;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Replays fixed ranges for several shuffled epochs, holding two windows of records at most.
 *
 * <p>Each epoch shuffles the {@link Blocks}; a window is a few blocks, whose records are shuffled again. So the order follows
 * from the seed and the records alone.
 */
final class ReplayFeed implements Feed {
    private static final int BLOCKS_PER_WINDOW = 16;

    private final StopSignal closing = new StopSignal();
    private final Decoder decoder;
    private final TopicReader reader;
    private final FeedSettings settings;

    private final long seed;
    private final int epochs;
    private final boolean stratified;
    private final List<Range> ranges;
    private final int blockSize;
    private final boolean byRecords;
    private final Blocks blocks;
    private final int blockCount;
    private final int windows;
    // Windows finished, counted across epochs.
    private long done;
    private int position;
    private @Nullable List<FeedRecord> items;
    private CompletableFuture<List<FeedRecord>> loading;
    // Only the loading thread uses these: the blocks whose records have all passed their checks, and the order of one
    // epoch.
    private final BitSet proved = new BitSet();
    private int[] order = new int[0];
    private long orderEpoch = -1;

    ReplayFeed(Cluster cluster, FeedSettings settings, Replay replay, String run, long seed, Cursor cursor) {
        Cluster own = cluster.stoppedBy(closing);
        decoder = new Decoder(own.codec(), run, settings);
        this.settings = settings;

        this.seed = seed;
        epochs = replay.epochs();
        stratified = replay.stratified();
        ranges = cursor.ranges();
        blockSize = Math.max(1, replay.window() / BLOCKS_PER_WINDOW);
        byRecords = cursor.byRecords();
        blocks = byRecords
                ? new RecordBlocks(cluster, settings.topic(), ranges, blockSize)
                : new OffsetBlocks(settings.topic(), ranges, blockSize);
        blockCount = blocks.count();
        BadInputException.require(blockCount > 0, "there is nothing to replay in that part of " + settings.topic());
        windows = (blockCount + BLOCKS_PER_WINDOW - 1) / BLOCKS_PER_WINDOW;
        reader = new TopicReader(own);
        done = (long) cursor.epoch() * windows + cursor.window();
        position = cursor.position();
        loading = startLoading(done);
    }

    @Override
    public Batch next(int formulas) {
        Batch batch = new Batch(formulas, settings.batchEdges());
        if (items == null) {
            if (!Background.awaitQuietly(loading, Duration.ofMillis(500))) {
                return batch;
            }
            items = Background.join(loading);
            loading = startLoading(done + 1);
        }
        while (position < items.size() && batch.offer(items.get(position))) {
            position++;
        }
        if (position >= items.size()) {
            items = null;
            position = 0;
            done++;
        }
        return batch;
    }

    private CompletableFuture<List<FeedRecord>> startLoading(long window) {
        return window / windows >= epochs
                ? CompletableFuture.completedFuture(List.of())
                : Background.supply("replay", () -> load(window / windows, (int) (window % windows)));
    }

    private List<FeedRecord> load(long epoch, int window) {
        if (orderEpoch != epoch) {
            order = IntStream.range(0, blockCount).toArray();
            new Rng(seed, epoch).shuffle(order);
            orderEpoch = epoch;
        }
        Map<Integer, List<Decoder.Pending>> pending = new LinkedHashMap<>();
        for (int i = window * BLOCKS_PER_WINDOW; i < Math.min(blockCount, (window + 1) * BLOCKS_PER_WINDOW); i++) {
            closing.check();
            pending.put(order[i], decoder.begin(blocks.read(reader, order[i]), proved.get(order[i])));
        }
        List<FeedRecord> loaded = new ArrayList<>();
        pending.forEach((block, records) -> {
            List<FeedRecord> own = records.stream().map(Decoder.Pending::await).toList();
            proved.set(block, own.stream().allMatch(FeedRecord.Example.class::isInstance));
            loaded.addAll(own);
        });
        // A bad record is reported in the first epoch only.
        loaded.removeIf(item -> epoch > 0 && item instanceof FeedRecord.Reject);
        new Rng(seed, epoch, window).shuffle(loaded);
        return stratified ? stratify(loaded) : loaded;
    }

    /**
     * Spreads the SAT formulas evenly among the other records. On large formulas a small batch's chance imbalance otherwise
     * drowns the gradient of the label.
     */
    static List<FeedRecord> stratify(List<FeedRecord> records) {
        Deque<FeedRecord> sat = new ArrayDeque<>();
        Deque<FeedRecord> others = new ArrayDeque<>();
        for (FeedRecord record : records) {
            boolean isSat = record instanceof FeedRecord.Example example
                    && example.instance().label() == Label.SAT;
            (isSat ? sat : others).add(record);
        }
        long count = sat.size();
        List<FeedRecord> spread = new ArrayList<>();
        for (long i = 0; i < records.size(); i++) {
            boolean satIsDue = (i + 1) * count / records.size() > i * count / records.size();
            spread.add((satIsDue ? sat : others).remove());
        }
        return spread;
    }

    @Override
    public Cursor cursor() {
        return new Cursor(ranges, (int) (done / windows), (int) (done % windows), position, List.of(), byRecords);
    }

    /** From the cursor alone, so that the learning rate is the same after a resume. */
    @Override
    public OptionalDouble progress() {
        double inEpoch = (done % windows * BLOCKS_PER_WINDOW + position / (double) blockSize) / blockCount;
        long epoch = done / windows;
        return OptionalDouble.of(epoch >= epochs ? 1 : Math.min(Math.nextDown(1.0), (epoch + inEpoch) / epochs));
    }

    @Override
    public void close() {
        closing.request();
        if (Background.awaitQuietly(loading, Duration.ofSeconds(10))) {
            reader.close();
        }
    }
}
