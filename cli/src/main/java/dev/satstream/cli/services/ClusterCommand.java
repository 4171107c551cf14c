package dev.satstream.cli.services;

import dev.satstream.cli.console.BaseCommand;
import dev.satstream.cli.options.HomeOption;
import dev.satstream.cli.options.MonitorOptions;
import dev.satstream.core.StopSignal;
import dev.satstream.local.LocalCluster;
import dev.satstream.web.Monitor;
import dev.satstream.web.WebServer;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "cluster", description = "Runs the embedded Kafka broker and schema registry on loopback.")
final class ClusterCommand extends BaseCommand {
    @Mixin
    HomeOption home;

    @Option(names = "--kafka-port", paramLabel = "P", description = "0 takes a free port.")
    int kafkaPort = 9092;

    @Option(names = "--registry-port", paramLabel = "P", description = "0 takes a free port.")
    int registryPort = 8081;

    @Mixin
    MonitorOptions monitoring;

    @Override
    protected int execute() {
        StopSignal stop = stopSignal();
        Monitor monitor = new Monitor("cluster", stop);
        try (WebServer unused = monitoring.start(monitor, terminal);
                LocalCluster cluster = new LocalCluster(home.path, kafkaPort, registryPort)) {
            monitor.readyWhen(() -> true);
            terminal.result("ready --bootstrap-servers " + cluster.bootstrapServers() + " --schema-registry "
                    + cluster.registryUrl());
            while (!stop.requested()) {
                stop.sleep(Duration.ofDays(1));
            }
        }
        return 0;
    }
}
