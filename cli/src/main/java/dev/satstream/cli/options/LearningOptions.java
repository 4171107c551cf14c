package dev.satstream.cli.options;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.cli.console.Heading;
import dev.satstream.cli.console.Terminal;
import dev.satstream.core.BadInputException;
import dev.satstream.model.network.Model;
import dev.satstream.model.network.ModelSettings;
import dev.satstream.model.optimizer.OptimizerSettings;
import dev.satstream.model.optimizer.Preset;
import dev.satstream.trainer.checkpoint.RunIdentity;
import dev.satstream.trainer.feed.FeedSettings;
import dev.satstream.trainer.feed.Replay;
import dev.satstream.trainer.loop.Budget;
import dev.satstream.trainer.loop.TrainSettings;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The model, the optimizer and the batches. */
@Heading("Training")
public class LearningOptions {

    @Mixin
    ModelOptions model;

    @Option(
            names = "--preset",
            paramLabel = "P",
            description =
                    "The paper's network, batch size, optimizer, schedule and early stopping: ${COMPLETION-CANDIDATES}.")
    @Nullable
    Preset preset;

    @Option(names = "--optimizer", paramLabel = "O", description = "adam or muon (default: the model's).")
    OptimizerSettings.@Nullable Method method;

    @Option(names = "--learning-rate", paramLabel = "X", description = "The peak learning rate (default: the model's).")
    @Nullable
    Double learningRate;

    @Option(
            names = "--weight-decay",
            paramLabel = "X",
            description =
                    "Adam's L2 penalty (default: 1e-6). Muon's matrices also have a fixed, decoupled decay of 0.02.")
    @Nullable
    Double weightDecay;

    @Option(
            names = "--schedule",
            paramLabel = "S",
            description = "How the learning rate falls: cosine or plateau (default: cosine).")
    OptimizerSettings.@Nullable Schedule schedule;

    @Option(
            names = "--patience",
            paramLabel = "N",
            description = "Stop after so many checks on valid with no gain (default: never).")
    @Nullable
    Integer patience;

    @Option(
            names = "--batch-size",
            paramLabel = "N",
            description =
                    "The most formulas in a step (default: 8 for lpgnn-recurrent, else 16; on a GPU 256; or the run's own).")
    @Nullable
    Integer batchSize;

    @Option(
            names = "--batch-edges",
            paramLabel = "N",
            description =
                    "The most literals in a step of several formulas (default: 20000, on a GPU 1000000, or the run's own).")
    @Nullable
    Integer batchEdges;

    @Option(
            names = "--max-edges",
            paramLabel = "N",
            description =
                    "A formula with more literals goes to the dead letters (default: what fits into the heap, at least 50000, or the run's own).")
    @Nullable
    Integer maxEdges;

    public int defaultEpochs() {
        return preset == null ? 1 : Preset.EPOCHS;
    }

    /** A run keeps its batches, so that it can go on on another device. */
    private int batchDefault(Optional<RunIdentity> resumed, String setting, int otherwise) {
        return resumed.map(run -> run.settings().get(setting))
                .map(Integer::valueOf)
                .orElse(otherwise);
    }

    public FeedSettings feed(
            List<FeedSettings.Source> sources,
            @Nullable Replay replay,
            boolean skipMissing,
            Optional<RunIdentity> resumed,
            boolean gpu) {
        int defaults = preset != null
                ? Preset.BATCH_EDGES
                : batchDefault(resumed, "batch-edges", gpu ? FeedSettings.GPU_BATCH_EDGES : FeedSettings.BATCH_EDGES);
        int fitting = fittingEdges(model.settings(model.initial(), resumed.map(RunIdentity::model), preset != null));
        return new FeedSettings(
                sources,
                requireNonNullElse(batchEdges, defaults),
                requireNonNullElse(maxEdges, batchDefault(resumed, "max-edges", fitting)),
                skipMissing,
                replay);
    }

    /** The largest formula whose step takes half of this process's heap. */
    public static int fittingEdges(ModelSettings model) {
        return Math.max(
                FeedSettings.MAX_EDGES,
                Model.largestSize(model, Runtime.getRuntime().maxMemory() / 2) / 10_000 * 10_000);
    }

    public TrainSettings settings(
            String run,
            Optional<RunIdentity> resumed,
            List<String> datasets,
            FeedSettings feed,
            long seed,
            Budget budget,
            TrainSettings.Intervals intervals,
            boolean gpu) {
        Model initial = model.initial();
        ModelSettings chosen = model.settings(initial, resumed.map(RunIdentity::model), preset != null);
        OptimizerSettings defaults = preset == null ? OptimizerSettings.defaults(chosen) : preset.optimizer();
        OptimizerSettings optimizer = new OptimizerSettings(
                requireNonNullElse(method, defaults.method()),
                requireNonNullElse(
                        batchSize,
                        preset != null
                                ? defaults.batchSize()
                                : batchDefault(
                                        resumed,
                                        "batch-size",
                                        gpu ? OptimizerSettings.GPU_BATCH_SIZE : defaults.batchSize())),
                requireNonNullElse(learningRate, defaults.learningRate()),
                requireNonNullElse(weightDecay, defaults.weightDecay()),
                requireNonNullElse(schedule, defaults.schedule()),
                requireNonNullElse(patience, defaults.patience()));
        return new TrainSettings(run, datasets, chosen, initial, feed, seed, optimizer, budget, intervals);
    }

    public static void requireFits(int largestSize, FeedSettings feed) {
        BadInputException.require(
                largestSize <= feed.maxEdges(),
                "this benchmark's formulas reach " + Terminal.count(largestSize) + " literals, and --max-edges is "
                        + Terminal.count(feed.maxEdges())
                        + "; train on smaller ones with --variables, or give Java a larger heap, as with JAVA_OPTS=-Xmx16g");
    }

    /** A run that began on a CPU keeps its batch size. */
    public static void warnOfSmallBatch(TrainSettings settings, boolean gpu, Terminal terminal) {
        int size = settings.optimizer().batchSize();
        if (gpu && size < OptimizerSettings.GPU_BATCH_SIZE / 4) {
            terminal.warn("batches of " + size
                    + " formulas leave a GPU mostly idle, and a CPU may be faster; a new run on a GPU takes "
                    + OptimizerSettings.GPU_BATCH_SIZE);
        }
    }
}
