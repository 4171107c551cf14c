package dev.satstream.cli.services;

import dev.satstream.cli.BaseCommand;
import dev.satstream.cli.options.HomeOption;
import dev.satstream.cli.options.KafkaOptions;
import dev.satstream.core.StopSignal;
import dev.satstream.evaluator.Evaluator;
import dev.satstream.schemas.Ports;
import dev.satstream.schemas.kafka.Cluster;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code evaluate} command. */
@Command(name = "evaluate", description = "Scores every run's predictions, and serves the page of curves.")
public final class EvaluateCommand extends BaseCommand {
    @Option(names = "--port", paramLabel = "P", description = "The page's port; 0 takes a free one.")
    int port = 8080;

    @Mixin
    HomeOption home;

    @Mixin
    KafkaOptions kafka;

    @Override
    protected int execute() {
        Ports.requireFree(port, "--port");
        StopSignal stop = stopSignal();
        try (Cluster cluster = kafka.connect(stop);
                Evaluator evaluator = new Evaluator(cluster, home.path, port)) {
            terminal.result("curves: " + evaluator.url());
            while (!stop.requested()) {
                evaluator.check();
                stop.sleep(Duration.ofSeconds(1));
            }
        }
        return 0;
    }
}
