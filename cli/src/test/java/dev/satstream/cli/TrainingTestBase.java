package dev.satstream.cli;

import dev.satstream.engine.vector.VectorEngine;
import dev.satstream.kafka.Cluster;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.network.AssignmentLoss;
import dev.satstream.model.network.ModelSettings;
import dev.satstream.model.optimizer.OptimizerSettings;
import dev.satstream.trainer.checkpoint.Progress;
import dev.satstream.trainer.checkpoint.RunFolder;
import dev.satstream.trainer.feed.FeedSettings;
import dev.satstream.trainer.feed.Replay;
import dev.satstream.trainer.loop.Budget;
import dev.satstream.trainer.loop.TrainSettings;
import dev.satstream.trainer.loop.Trainer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** A topic of 400 formulas, and ways to train on it. */
abstract class TrainingTestBase {
    final Broker broker = Broker.shared();

    @TempDir
    Path home;

    @BeforeAll
    static void fillTopic() {
        Broker.shared().produce("kept", "--count 400").ok();
    }

    Outcome train(String name, String topic, String options) {
        return broker.run(
                "train --json --dataset sample --name",
                name,
                "--topic",
                topic,
                "--home",
                home,
                Samples.TINY_MODEL,
                options);
    }

    String sha(String name, String options) {
        return train(name, "kept", options).json().path("weights_sha256").asText();
    }

    /** Trains on "kept" with a checkpoint after every step, and lets the test step in between. */
    Trainer.Result train(Cluster cluster, String name, Replay replay, BiConsumer<Progress, OptionalDouble> onStep) {
        TrainSettings settings = new TrainSettings(
                name,
                List.of("sample"),
                new ModelSettings(Architecture.LPGNN_RECURRENT, 2, 8, 2, 2, AssignmentLoss.CLAUSE),
                null,
                FeedSettings.of(List.of(new FeedSettings.Source("kept", 1)), replay),
                0,
                OptimizerSettings.defaults(Architecture.LPGNN_RECURRENT.defaults()),
                new Budget(null, 400L),
                new TrainSettings.Intervals(Duration.ZERO, null, Duration.ofMinutes(1)));
        try (RunFolder folder = new RunFolder(home.resolve(name))) {
            return Trainer.train(
                    new Trainer.Job(cluster, new VectorEngine(1), settings, folder, Trainer.Listener.ofSteps(onStep)));
        }
    }
}
