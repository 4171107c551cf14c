package dev.satstream.trainer.feed;

import dev.satstream.kafka.Cluster;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/**
 * Several topics by weight. Each batch comes from the topic that is furthest behind its share, so the order follows
 * from the counts alone and a replay stays reproducible. The first topic decides when the feed ends.
 */
final class MixedFeed implements Feed {
    private final List<FeedSettings.Source> sources;
    private final List<Feed> feeds = new ArrayList<>();
    private final long[] taken;
    private final boolean replayed;

    MixedFeed(Cluster cluster, FeedSettings settings, String run, long seed, Cursor cursor) {
        sources = settings.sources();
        replayed = settings.replay() != null;
        taken = cursor.mix().stream().mapToLong(Cursor.Part::taken).toArray();
        for (int i = 0; i < taken.length; i++) {
            feeds.add(settings.part(i)
                    .open(cluster, run, seed + i, cursor.mix().get(i).cursor()));
        }
    }

    @Override
    public Batch next(int formulas) {
        int behind = 0;
        for (int i = 1; i < taken.length; i++) {
            if (taken[i] / sources.get(i).weight()
                    < taken[behind] / sources.get(behind).weight()) {
                behind = i;
            }
        }
        Batch batch = feeds.get(behind).next(formulas);
        taken[behind] += batch.examples().size();
        return batch;
    }

    @Override
    public Cursor cursor() {
        return Cursor.of(IntStream.range(0, taken.length)
                .mapToObj(i -> new Cursor.Part(
                        sources.get(i).topic(), taken[i], feeds.get(i).cursor()))
                .toList());
    }

    @Override
    public void onTrained(Cursor trained) {
        for (int i = 0; i < feeds.size(); i++) {
            feeds.get(i).onTrained(trained.mix().get(i).cursor());
        }
    }

    @Override
    public OptionalDouble progress() {
        return replayed ? feeds.get(0).progress() : OptionalDouble.empty();
    }

    @Override
    public OptionalLong lag() {
        return feeds.stream().flatMapToLong(feed -> feed.lag().stream()).reduce(Long::sum);
    }

    @Override
    public void close() {
        feeds.forEach(Feed::close);
    }
}
