package dev.satstream.trainer.checkpoint;

import dev.satstream.core.Digests;
import dev.satstream.trainer.feed.Batch;
import dev.satstream.trainer.feed.Cursor;
import dev.satstream.trainer.feed.FeedRecord;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/**
 * All that a run has done so far, apart from its weights. The schedule and the random state follow from it.
 *
 * @param skippedSteps steps that changed nothing, since their loss was not finite
 * @param idsDigest the sum of a hash of each id trained on: equal sums show that each was trained on equally often
 * @param sources where the formulas came from; only the first few are kept
 */
public record Progress(
        long step,
        long instances,
        double seconds,
        long skippedSteps,
        long deadLetters,
        long idsDigest,
        List<String> sources,
        Cursor cursor) {
    private static final int MAX_SOURCES = 32;

    public static Progress start(Cursor cursor) {
        return new Progress(0, 0, 0, 0, 0, 0, List.of(), cursor);
    }

    /** One id's part in the digest. */
    public static long digestOf(String id) {
        return HexFormat.fromHexDigitsToLong(Digests.shortId(id));
    }

    /** The work of one batch, which ends at the cursor. */
    public static Progress of(Batch batch, Cursor reached) {
        List<FeedRecord.Example> examples = batch.examples();
        return new Progress(
                examples.isEmpty() ? 0 : 1,
                examples.size(),
                0,
                0,
                batch.rejects().size(),
                examples.stream().mapToLong(example -> digestOf(example.id())).sum(),
                examples.stream().map(FeedRecord.Example::origin).distinct().toList(),
                reached);
    }

    /** The same work, of which one more step has changed nothing. */
    public Progress skipped() {
        return new Progress(step, instances, seconds, skippedSteps + 1, deadLetters, idsDigest, sources, cursor);
    }

    /** Adds the counts of further work. The result has that work's cursor, and the later of the two times. */
    public Progress plus(Progress more) {
        return new Progress(
                step + more.step,
                instances + more.instances,
                Math.max(seconds, more.seconds),
                skippedSteps + more.skippedSteps,
                deadLetters + more.deadLetters,
                idsDigest + more.idsDigest,
                Stream.concat(sources.stream(), more.sources.stream())
                        .distinct()
                        .limit(MAX_SOURCES)
                        .toList(),
                more.cursor);
    }

    public Progress at(double elapsed) {
        return new Progress(step, instances, elapsed, skippedSteps, deadLetters, idsDigest, sources, cursor);
    }
}
