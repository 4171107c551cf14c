package dev.satstream.cli.options;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.core.BadInputException;
import dev.satstream.trainer.feed.FeedSettings;
import dev.satstream.trainer.feed.Replay;
import dev.satstream.trainer.loop.Budget;
import dev.satstream.trainer.loop.RunFolder;
import dev.satstream.trainer.loop.TrainSettings;
import dev.satstream.trainer.loop.Trainer;
import dev.satstream.trainer.model.Architecture;
import dev.satstream.trainer.model.ModelSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The model, the optimizer and the budget. */
public final class TrainOptions {
    @Option(names = "--model", paramLabel = "M", description = "The network: ${COMPLETION-CANDIDATES}.")
    Architecture architecture = Architecture.LPGNN_RECURRENT;

    @Option(names = "--width", paramLabel = "N", description = "The width of a node's state (default: the model's).")
    @Nullable
    Integer width;

    @Option(names = "--depth", paramLabel = "N", description = "Layers, or rounds in training (default: the model's).")
    @Nullable
    Integer depth;

    @Option(
            names = "--rounds",
            paramLabel = "R",
            description = "Rounds that a recurrent model predicts with (default: the model's).")
    @Nullable
    Integer rounds;

    @Option(names = "--learning-rate", paramLabel = "X", description = "The peak learning rate (default: the model's).")
    @Nullable
    Double learningRate;

    @Option(names = "--batch-size", paramLabel = "N", description = "The most formulas in a step.")
    int batchSize = 16;

    @Option(names = "--batch-edges", paramLabel = "N", description = "The most literals in a step of several formulas.")
    int batchEdges = FeedSettings.BATCH_EDGES;

    @Option(
            names = "--max-edges",
            paramLabel = "N",
            description = "A formula with more literals goes to the dead letters.")
    int maxEdges = FeedSettings.MAX_EDGES;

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
            description = "The time between evaluations (default: 10s, or more to keep them to a tenth of the time).")
    @Nullable
    Duration evaluateEvery;

    @Option(names = "--skip-missing", description = "Go on past offsets that retention has removed.")
    boolean skipMissing;

    @Option(names = "--save-model", paramLabel = "FILE", description = "Also write the final model here.")
    @Nullable
    Path saveModel;

    public FeedSettings feed(String topic, @Nullable Replay replay) {
        return new FeedSettings(topic, batchEdges, maxEdges, skipMissing, replay);
    }

    /** The default time applies only if the user has set no limit at all. */
    public TrainSettings settings(
            String run,
            String dataset,
            Path folder,
            FeedSettings feed,
            long seed,
            @Nullable Duration defaultTime,
            Duration wait) {
        if (saveModel != null) {
            requireWritable(saveModel);
        }
        ModelSettings usual = architecture.defaults();
        ModelSettings model = new ModelSettings(
                architecture,
                requireNonNullElse(width, usual.width()),
                requireNonNullElse(depth, usual.depth()),
                requireNonNullElse(rounds, usual.rounds()), usual.loss());
        Budget budget = new Budget(maxTime == null && maxInstances == null ? defaultTime : maxTime, maxInstances);
        return new TrainSettings(
                run,
                dataset,
                folder,
                model,
                feed,
                seed,
                batchSize,
                requireNonNullElse(learningRate, architecture.learningRate()),
                budget,
                checkpointEvery,
                evaluateEvery,
                wait);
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
