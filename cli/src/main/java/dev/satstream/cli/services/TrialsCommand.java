package dev.satstream.cli.services;

import dev.satstream.cli.console.ProgressLine;
import dev.satstream.cli.options.EngineOptions;
import dev.satstream.cli.options.KafkaCommand;
import dev.satstream.model.tensor.Engine;
import dev.satstream.pipeline.Pipeline;
import dev.satstream.pipeline.experiments.Trials;
import dev.satstream.trainer.loop.Trainer;
import dev.satstream.web.ListenAddress;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;

/** A command that trains many models. Kafka and the dashboard start when the first is needed. */
abstract class TrialsCommand extends KafkaCommand {
    @Mixin
    EngineOptions engineOptions;

    private @Nullable Pipeline pipeline;
    private @Nullable ProgressLine progress;
    private @Nullable Trials trials;

    protected abstract void train();

    @Override
    protected final int execute() {
        try {
            train();
        } finally {
            closeProgress();
            if (pipeline != null) {
                pipeline.close();
            }
        }
        return 0;
    }

    final void closeProgress() {
        if (progress != null) {
            progress.close();
            progress = null;
        }
    }

    final Trials trials() {
        if (trials == null) {
            Pipeline started =
                    new Pipeline("reproduce", kafka.named(), home.path, ListenAddress.local(0), stopSignal());
            pipeline = started;
            Engine engine = engineOptions.load();
            terminal.note("training on " + engine.describe() + "; curves: "
                    + started.evaluator().url() + "?follow=1");
            ProgressLine line = terminal.progress("training");
            progress = line;
            trials = new Trials(
                    started,
                    engine,
                    home.path,
                    run -> new Trainer.Listener(() -> {}, (at, share) -> line.update(share, () -> run), line::scoring));
        }
        return trials;
    }
}
