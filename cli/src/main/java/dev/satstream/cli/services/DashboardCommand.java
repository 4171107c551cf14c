package dev.satstream.cli.services;

import dev.satstream.cli.options.KafkaCommand;
import dev.satstream.cli.options.WebOptions;
import dev.satstream.pipeline.Connection;
import dev.satstream.web.ListenAddress;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "dashboard", description = "Reopens the dashboard on the runs in a --home.")
final class DashboardCommand extends KafkaCommand {
    @Option(
            names = "--port",
            paramLabel = "P",
            description = "The dashboard's port; 0 takes a free one (default: 8080 if it is free).")
    @Nullable
    Integer port;

    @Mixin
    WebOptions web;

    @Override
    protected int execute() {
        ListenAddress listen = web.listen(port);
        try (Connection connection = connectOrStart()) {
            EvaluateCommand.untilStopped(connection.cluster(), home.path, listen, terminal);
        }
        return 0;
    }
}
