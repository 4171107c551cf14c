package dev.satstream.cli.services;

import dev.satstream.cli.console.ProgressLine;
import dev.satstream.cli.console.Terminal;
import dev.satstream.cli.options.ExportOptions;
import dev.satstream.cli.options.KafkaCommand;
import dev.satstream.cli.options.TargetOption;
import dev.satstream.core.Instance;
import dev.satstream.core.io.InstanceFolder;
import dev.satstream.generators.export.ExportFolder;
import dev.satstream.generators.label.Labeller;
import dev.satstream.generators.label.Labelling;
import dev.satstream.kafka.Cluster;
import dev.satstream.producer.TopicInstances;
import java.util.function.UnaryOperator;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "export", description = "Writes a topic back as DIMACS, one file a record.")
final class ExportCommand extends KafkaCommand {
    @Option(names = "--topic", required = true, paramLabel = "T", description = "A topic of formulas.")
    String topic;

    @Mixin
    ExportOptions export;

    @Mixin
    TargetOption targets;

    private long failed;

    @Override
    protected int execute() {
        InstanceFolder.requireUnused(export.out);
        try (Cluster cluster = connect()) {
            cluster.require(topic);
            long total;
            try (ExportFolder folder = export.open("");
                    ProgressLine unused = terminal.progress("exporting")) {
                total = TopicInstances.export(cluster, topic, folder, completion(), problem -> {
                    failed++;
                    terminal.error(problem);
                });
                export.finish(folder, terminal);
            }
            terminal.result("wrote " + Terminal.count(total - failed) + " of " + Terminal.count(total) + " records to "
                    + export.out);
        }
        return failed == 0 ? 0 : 1;
    }

    /** With no targets named, each record's own are written. */
    private UnaryOperator<Instance> completion() {
        Labelling labelling = targets.labelling();
        return labelling.targets().isEmpty()
                ? UnaryOperator.identity()
                : new Labeller(labelling, Labeller.PATIENT_CONFLICTS)::withTargets;
    }
}
