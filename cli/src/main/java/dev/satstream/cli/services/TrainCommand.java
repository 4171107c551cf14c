package dev.satstream.cli.services;

import dev.satstream.cli.BaseCommand;
import dev.satstream.cli.ProgressLine;
import dev.satstream.cli.Terminal;
import dev.satstream.cli.options.HomeOption;
import dev.satstream.cli.options.KafkaOptions;
import dev.satstream.cli.options.ReplayOptions;
import dev.satstream.cli.options.TorchOptions;
import dev.satstream.cli.options.TrainOptions;
import dev.satstream.schemas.kafka.Cluster;
import dev.satstream.trainer.loop.Progress;
import dev.satstream.trainer.loop.RunFolder;
import dev.satstream.trainer.loop.TrainSettings;
import dev.satstream.trainer.loop.Trainer;
import dev.satstream.trainer.tensor.Torch;
import java.nio.file.Path;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code train} command. */
@Command(name = "train", description = "Trains on a topic, live or as a replay. Run again, it resumes.")
public final class TrainCommand extends BaseCommand {
    @Option(names = "--name", required = true, paramLabel = "N", description = "The run's name.")
    String name;

    @Option(names = "--topic", required = true, paramLabel = "T", description = "The formulas to train on.")
    String topic;

    @Option(
            names = "--dataset",
            required = true,
            paramLabel = "D",
            description = "The published benchmark to be scored on.")
    String dataset;

    @Option(names = "--seed", paramLabel = "S", description = "The seed of the weights, the noise and the shuffle.")
    long seed;

    @Option(
            names = "--wait",
            paramLabel = "T",
            defaultValue = "2m",
            description = "How long to wait for the topic and the dataset to appear.")
    Duration patience;

    @Option(names = "--json", description = "End with one JSON object.")
    boolean json;

    @Mixin
    ReplayOptions replay;

    @Mixin
    TrainOptions training;

    @Mixin
    TorchOptions torchOptions;

    @Mixin
    HomeOption home;

    @Mixin
    KafkaOptions kafka;

    @Override
    protected int execute() {
        TrainSettings settings = training.settings(
                name, dataset, home.runFolder(name), training.feed(topic, replay.replay()), seed, null, patience);
        try (RunFolder folder = new RunFolder(settings.folder());
                Cluster cluster = kafka.connect(stopSignal())) {
            Torch torch = torchOptions.load();
            terminal.note("run '" + name + "': " + settings.model().architecture() + " on " + torch.describe());
            Trainer.Result result;
            try (ProgressLine line = terminal.progress("training")) {
                result = Trainer.train(
                        cluster,
                        torch,
                        settings,
                        folder,
                        (progress, share) -> line.update(
                                share,
                                () -> Terminal.count(progress.instances()) + " formulas, step "
                                        + Terminal.count(progress.step())));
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
}
