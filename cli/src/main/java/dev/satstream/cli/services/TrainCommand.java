package dev.satstream.cli.services;

import dev.satstream.cli.console.ProgressLine;
import dev.satstream.cli.console.Terminal;
import dev.satstream.cli.options.EngineOptions;
import dev.satstream.cli.options.KafkaCommand;
import dev.satstream.cli.options.LearningOptions;
import dev.satstream.cli.options.MonitorOptions;
import dev.satstream.cli.options.ReplayOptions;
import dev.satstream.cli.options.TrainOptions;
import dev.satstream.kafka.Cluster;
import dev.satstream.model.tensor.Engine;
import dev.satstream.trainer.checkpoint.Progress;
import dev.satstream.trainer.checkpoint.RunFolder;
import dev.satstream.trainer.checkpoint.RunIdentity;
import dev.satstream.trainer.feed.FeedSettings;
import dev.satstream.trainer.loop.TrainSettings;
import dev.satstream.trainer.loop.Trainer;
import dev.satstream.trainer.shared.SharedTrainer;
import dev.satstream.web.Monitor;
import dev.satstream.web.WebServer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "train", description = "Trains on a topic, live or as a replay. Run again, it resumes.")
final class TrainCommand extends KafkaCommand {
    @Option(names = "--name", required = true, paramLabel = "N", description = "The run's name.")
    String name;

    @Option(
            names = "--topic",
            required = true,
            split = "[,\n]",
            splitSynopsisLabel = "",
            paramLabel = "T",
            description = "The formulas to train on. Repeat it, as T:WEIGHT, to mix several.")
    List<String> topics;

    @Option(
            names = "--dataset",
            required = true,
            split = "[,\n]",
            splitSynopsisLabel = "",
            paramLabel = "D",
            description =
                    "The published benchmark to be scored on. Repeat it for several; the first chooses the best model.")
    List<String> datasets;

    @Option(
            names = "--shared",
            description = "Be one of several trainers on this run, which share the topic's partitions.")
    boolean shared;

    @Option(
            names = "--sync-every",
            paramLabel = "N",
            description = "Steps between a shared trainer's exchanges of weights.")
    int syncEvery = 8;

    @Option(names = "--seed", paramLabel = "S", description = "The seed of the weights, the noise and the shuffle.")
    long seed;

    @Option(
            names = "--wait",
            paramLabel = "T",
            defaultValue = "2m",
            description = "How long to wait for the topic and the dataset to appear.")
    Duration waitForInput;

    @Option(names = "--json", description = "End with one JSON object.")
    boolean json;

    @Mixin
    ReplayOptions replay;

    @Mixin
    TrainOptions training;

    @Mixin
    EngineOptions engineOptions;

    @Mixin
    MonitorOptions monitoring;

    @Override
    public List<String> commonOptions() {
        return List.of(
                "--name --topic --dataset --replay --epochs --max-time --max-instances --model --shared --save-model --device --home"
                        .split(" "));
    }

    @Override
    protected int execute() {
        // Before connecting, so that a bad option is refused at once.
        settings(Optional.empty());
        Monitor monitor = new Monitor("trainer", stopSignal());
        try (WebServer unused = monitoring.start(monitor, terminal);
                RunFolder folder =
                        shared ? RunFolder.firstFree(home.runFolder(name)) : new RunFolder(home.runFolder(name));
                Cluster cluster = connect()) {
            Optional<RunIdentity> resumed =
                    shared ? SharedTrainer.identityOf(cluster, name) : RunFolder.identityIn(folder.path());
            TrainSettings settings = settings(resumed);
            LearningOptions.warnOfSmallBatch(settings, engineOptions.isGpu(), terminal);
            Engine engine = engineOptions.load(settings.model().architecture());
            terminal.note("run '" + name + "': " + settings.model().architecture() + " on " + engine.describe());
            Trainer.Result result;
            try (ProgressLine line = terminal.progress("training")) {
                Trainer.Job job = new Trainer.Job(
                        cluster,
                        engine,
                        settings,
                        folder,
                        new Trainer.Listener(() -> {}, onStep(monitor, line, cluster), line::scoring));
                result = shared ? SharedTrainer.train(job, syncEvery) : Trainer.train(job);
            }
            Path model = training.save(result, folder);
            Progress end = result.progress();
            terminal.result(
                    json
                            ? RunSummary.json(name, end)
                                    .put(
                                            "weights_sha256",
                                            result.model().model().sha256())
                                    .put("skipped_steps", end.skippedSteps())
                                    .put("dead_letters", end.deadLetters())
                                    .put("model", model.toString())
                            : RunSummary.headline(name, end) + "\nmodel: " + model);
        }
        return 0;
    }

    private TrainSettings settings(Optional<RunIdentity> resumed) {
        boolean gpu = engineOptions.isGpu();
        FeedSettings feed = training.feed(
                topics.stream().map(FeedSettings.Source::parse).toList(),
                replay.replay(training.defaultEpochs()),
                resumed,
                gpu);
        return training.settings(name, resumed, datasets, feed, seed, null, waitForInput, gpu);
    }

    private BiConsumer<Progress, OptionalDouble> onStep(Monitor monitor, ProgressLine line, Cluster cluster) {
        AtomicReference<Progress> latest = new AtomicReference<>();
        monitor.readyWhen(() -> latest.get() != null && !cluster.isWaiting());
        monitor.gauges(
                "satstream.trained.instances",
                "Formulas that the run has trained on",
                () -> Stream.ofNullable(latest.get()).map(at -> Monitor.Row.of((double) at.instances(), "run", name)));
        monitor.gauges(
                "satstream.trained.skipped.steps",
                "Steps whose loss was not finite",
                () -> Stream.ofNullable(latest.get())
                        .map(at -> Monitor.Row.of((double) at.skippedSteps(), "run", name)));
        return (progress, share) -> {
            latest.set(progress);
            line.update(
                    share,
                    () -> Terminal.count(progress.instances()) + " formulas, step " + Terminal.count(progress.step()));
        };
    }
}
