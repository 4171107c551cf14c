package dev.satstream.trainer.feed;

import dev.satstream.schemas.kafka.TopicReader.Range;
import java.util.List;

/**
 * The exact place in a feed.
 *
 * @param ranges live: the offsets consumed so far, a partition's last range ending at its next offset. Replay: the
 *     offsets that each epoch covers.
 * @param epoch replay only: the epochs finished
 * @param window replay only: the shuffle windows finished in this epoch
 * @param position replay only: the records taken from this window
 */
public record Cursor(List<Range> ranges, int epoch, int window, int position) {
    public static Cursor at(List<Range> ranges) {
        return new Cursor(List.copyOf(ranges), 0, 0, 0);
    }
}
