package dev.satstream.cli.options;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.cli.console.Heading;
import dev.satstream.core.BadInputException;
import dev.satstream.trainer.feed.Replay;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which part of a topic is replayed. */
@Heading("Replay")
public final class ReplayOptions {
    @Option(names = "--replay", description = "Read the topic from its start to its present end, in shuffled epochs.")
    boolean replay;

    @Option(names = "--epochs", paramLabel = "E", description = "Passes over a replay (default: 1, or the preset's).")
    @Nullable
    Integer epochs;

    @Option(
            names = "--from",
            paramLabel = "AT",
            description = "Replay from an offset, from partition:offset pairs, or from an ISO time.")
    @Nullable
    String from;

    @Option(names = "--to", paramLabel = "AT", description = "Replay up to, but not including, such a place.")
    @Nullable
    String to;

    @Option(names = "--first", paramLabel = "N", description = "Replay only the first N records.")
    @Nullable
    Long first;

    @Option(
            names = "--shuffle-window",
            paramLabel = "N",
            description = "Records that a replay holds and shuffles at a time.")
    int window = Replay.WINDOW;

    /** Null for a live feed. */
    public @Nullable Replay replay(int defaultEpochs) {
        if (!replay) {
            BadInputException.require(
                    epochs == null && from == null && to == null && first == null,
                    "--epochs, --from, --to and --first need --replay");
            return null;
        }
        BadInputException.require(first == null || first >= 1, "--first must be at least 1");
        return new Replay(
                requireNonNullElse(epochs, defaultEpochs),
                window,
                new Replay.Bound(requireNonNullElse(from, "")),
                new Replay.Bound(requireNonNullElse(to, "")),
                requireNonNullElse(first, 0L));
    }
}
