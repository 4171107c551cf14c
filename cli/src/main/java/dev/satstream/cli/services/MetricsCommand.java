package dev.satstream.cli.services;

import dev.satstream.cli.BaseCommand;
import dev.satstream.cli.options.HomeOption;
import dev.satstream.cli.options.KafkaOptions;
import dev.satstream.core.BadInputException;
import dev.satstream.core.StopSignal;
import dev.satstream.evaluator.curves.Curves;
import dev.satstream.evaluator.curves.PointFormats;
import dev.satstream.local.LocalCluster;
import dev.satstream.schemas.Names;
import dev.satstream.schemas.avro.PointRecord;
import dev.satstream.schemas.kafka.ClientSettings;
import dev.satstream.schemas.kafka.Cluster;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code metrics} command. */
@Command(name = "metrics", description = "Prints a run's curves, from the cluster that is named or else from --home.")
public final class MetricsCommand extends BaseCommand {
    enum Format {
        CSV,
        JSON
    }

    @Option(names = "--name", required = true, paramLabel = "N", description = "The run's name.")
    String name;

    @Option(names = "--format", paramLabel = "F", defaultValue = "csv", description = "csv or json.")
    Format format;

    @Mixin
    HomeOption home;

    @Mixin
    KafkaOptions kafka;

    @Override
    protected int execute() {
        Names.check("run", name);
        StopSignal stop = stopSignal();
        if (kafka.given()) {
            return print(kafka.settings(), stop);
        }
        BadInputException.require(
                LocalCluster.existsIn(home.path),
                "no cluster has run in " + home.path
                        + "; give the run's --home, or --bootstrap-servers and --schema-registry");
        Optional<ClientSettings> running = LocalCluster.runningIn(home.path);
        if (running.isPresent()) {
            return print(running.get(), stop);
        }
        try (LocalCluster local = new LocalCluster(home.path, 0, 0)) {
            return print(local.settings(), stop);
        }
    }

    private int print(ClientSettings settings, StopSignal stop) {
        try (Cluster cluster = Cluster.connect(settings, stop)) {
            List<PointRecord> points = Curves.read(cluster, name);
            terminal.result(
                    format == Format.JSON
                            ? PointFormats.json(points)
                            : PointFormats.csv(points).strip());
        }
        return 0;
    }
}
