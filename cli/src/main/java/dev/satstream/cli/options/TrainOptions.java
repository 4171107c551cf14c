package dev.satstream.cli.options;

import dev.satstream.cli.console.Heading;
import dev.satstream.core.BadInputException;
import dev.satstream.trainer.checkpoint.RunFolder;
import dev.satstream.trainer.checkpoint.RunIdentity;
import dev.satstream.trainer.feed.FeedSettings;
import dev.satstream.trainer.feed.Replay;
import dev.satstream.trainer.loop.Budget;
import dev.satstream.trainer.loop.TrainSettings;
import dev.satstream.trainer.loop.Trainer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Those of one run: also its budget, its checkpoints and its model's file. */
@Heading("Training")
public final class TrainOptions extends LearningOptions {
    @Option(names = "--max-time", paramLabel = "T", description = "Stop after this much training, resumes included.")
    @Nullable
    Duration maxTime;

    @Option(
            names = "--max-instances",
            paramLabel = "N",
            description = "Stop after this many formulas, resumes included.")
    @Nullable
    Long maxInstances;

    @Option(
            names = "--checkpoint-every",
            paramLabel = "T",
            defaultValue = "30s",
            description = "The longest time between checkpoints.")
    Duration checkpointEvery;

    @Option(
            names = "--evaluate-every",
            paramLabel = "T",
            description =
                    "The time between evaluations (default: up to 10s, or more to keep them to a tenth of the time).")
    @Nullable
    Duration evaluateEvery;

    @Option(names = "--skip-missing", description = "Go on past offsets that retention has removed.")
    boolean skipMissing;

    @Option(names = "--save-model", paramLabel = "FILE", description = "Also write the final model here.")
    @Nullable
    Path saveModel;

    public FeedSettings feed(
            List<FeedSettings.Source> sources, @Nullable Replay replay, Optional<RunIdentity> resumed, boolean gpu) {
        return feed(sources, replay, skipMissing, resumed, gpu);
    }

    /** The default time applies only if the user has set no limit at all. */
    public TrainSettings settings(
            String run,
            Optional<RunIdentity> resumed,
            List<String> datasets,
            FeedSettings feed,
            long seed,
            @Nullable Duration defaultTime,
            Duration wait,
            boolean gpu) {
        if (saveModel != null) {
            requireWritable(saveModel);
        }
        Budget budget = new Budget(maxTime == null && maxInstances == null ? defaultTime : maxTime, maxInstances);
        return settings(
                run,
                resumed,
                datasets,
                feed,
                seed,
                budget,
                new TrainSettings.Intervals(checkpointEvery, evaluateEvery, wait),
                gpu);
    }

    /** Before training, and not after it. */
    private static void requireWritable(Path file) {
        Path existing = file.toAbsolutePath().getParent();
        while (existing != null && !Files.exists(existing)) {
            existing = existing.getParent();
        }
        BadInputException.require(!Files.isDirectory(file), "--save-model " + file + " is a folder; name a file");
        BadInputException.require(
                existing != null && Files.isDirectory(existing) && Files.isWritable(existing),
                "--save-model " + file + ": " + existing + " is not a folder that can be written to");
    }

    /** Writes the copy that was asked for, and returns where the user will find the model. */
    public Path save(Trainer.Result result, RunFolder folder) {
        if (saveModel == null) {
            return folder.latestModel();
        }
        result.model().write(saveModel);
        return saveModel;
    }
}
