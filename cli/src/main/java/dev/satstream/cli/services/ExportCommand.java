package dev.satstream.cli.services;

import dev.satstream.cli.BaseCommand;
import dev.satstream.cli.Terminal;
import dev.satstream.cli.options.KafkaOptions;
import dev.satstream.core.io.InstanceFolder;
import dev.satstream.kafka.Cluster;
import dev.satstream.producer.publish.TopicInstances;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code export} command. */
@Command(name = "export", description = "Writes a topic back as DIMACS, one file a record.")
final class ExportCommand extends BaseCommand {
    @Option(names = "--topic", required = true, paramLabel = "T", description = "A topic of formulas.")
    String topic;

    @Option(names = "--out", required = true, paramLabel = "DIR", description = "Gets the folders sat and unsat.")
    Path out;

    @Option(names = "--certificates", description = "Write a .model or a .drat file beside each formula that has one.")
    boolean certificates;

    @Mixin
    KafkaOptions kafka;

    private long failed;

    @Override
    protected int execute() {
        InstanceFolder.requireUnused(out);
        try (Cluster cluster = kafka.connect(stopSignal())) {
            cluster.require(topic);
            long total = TopicInstances.export(cluster, topic, new InstanceFolder(out, certificates), problem -> {
                failed++;
                terminal.error(problem);
            });
            terminal.result(
                    "wrote " + Terminal.count(total - failed) + " of " + Terminal.count(total) + " records to " + out);
        }
        return failed == 0 ? 0 : 1;
    }
}
