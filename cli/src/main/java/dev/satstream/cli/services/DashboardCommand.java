package dev.satstream.cli.services;

import dev.satstream.cli.console.BaseCommand;
import dev.satstream.cli.options.HomeOption;
import dev.satstream.cli.options.KafkaOptions;
import dev.satstream.cli.options.WebOptions;
import dev.satstream.pipeline.Connection;
import dev.satstream.web.ListenAddress;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code dashboard} command. */
@Command(name = "dashboard", description = "Reopens the dashboard on the runs in a --home.")
final class DashboardCommand extends BaseCommand {
    @Option(
            names = "--port",
            paramLabel = "P",
            description = "The dashboard's port; 0 takes a free one (default: 8080 if it is free).")
    @Nullable
    Integer port;

    @Mixin
    HomeOption home;

    @Mixin
    KafkaOptions kafka;

    @Mixin
    WebOptions web;

    @Override
    protected int execute() {
        ListenAddress listen = web.listen(port);
        try (Connection connection = Connection.toExisting(kafka.named(), home.path, stopSignal())) {
            EvaluateCommand.untilStopped(connection.cluster(), home.path, listen, terminal);
        }
        return 0;
    }
}
