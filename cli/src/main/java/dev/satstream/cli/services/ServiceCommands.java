package dev.satstream.cli.services;

import dev.satstream.cli.console.BaseCommand;
import java.util.List;

/** The commands that use Kafka. */
public final class ServiceCommands {
    private ServiceCommands() {}

    /** New instances, in the order of the help. */
    public static List<BaseCommand> create() {
        return List.of(
                new RunCommand(),
                new CompareCommand(),
                new HostCommand(),
                new ClusterCommand(),
                new ProduceCommand(),
                new LabelCommand(),
                new PublishCommand(),
                new ExportCommand(),
                new TrainCommand(),
                new EvaluateCommand(),
                new MetricsCommand(),
                new DashboardCommand(),
                new ServeCommand(),
                new ReproduceCommand());
    }
}
