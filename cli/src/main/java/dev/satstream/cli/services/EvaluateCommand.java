package dev.satstream.cli.services;

import dev.satstream.cli.console.Terminal;
import dev.satstream.cli.options.KafkaCommand;
import dev.satstream.cli.options.WebOptions;
import dev.satstream.core.Setting;
import dev.satstream.evaluator.Evaluator;
import dev.satstream.kafka.Cluster;
import dev.satstream.web.ListenAddress;
import dev.satstream.web.Monitor;
import java.nio.file.Path;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "evaluate", description = "Scores every run's predictions, and serves the dashboard.")
final class EvaluateCommand extends KafkaCommand {
    @Option(names = "--port", paramLabel = "P", description = "The dashboard's port; 0 takes a free one.")
    int port = 8080;

    @Mixin
    WebOptions web;

    @Override
    protected int execute() {
        ListenAddress listen = web.listen(port, Setting.PORT);
        try (Cluster cluster = connect()) {
            untilStopped(cluster, home.path, listen, terminal);
        }
        return 0;
    }

    static void untilStopped(Cluster cluster, Path home, ListenAddress listen, Terminal terminal) {
        try (Evaluator evaluator = new Evaluator(cluster, home, listen, new Monitor("evaluator", cluster.stop()))) {
            terminal.result("curves: " + evaluator.url());
            while (!cluster.stop().requested()) {
                evaluator.check();
                cluster.stop().sleep(Duration.ofSeconds(1));
            }
        }
    }
}
