package dev.satstream.cli.services;

import dev.satstream.cli.console.Terminal;
import dev.satstream.cli.options.CoreOption;
import dev.satstream.cli.options.KafkaCommand;
import dev.satstream.cli.options.SolveOption;
import dev.satstream.cli.options.TargetOption;
import dev.satstream.core.Names;
import dev.satstream.core.Split;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.Dataset;
import dev.satstream.kafka.Topics;
import dev.satstream.producer.DatasetPublisher;
import dev.satstream.producer.benchmark.Benchmark;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "publish", description = "Puts a benchmark's splits into dataset topics.")
final class PublishCommand extends KafkaCommand {
    @Parameters(arity = "1..*", paramLabel = "DIR", description = "The benchmark's folders or archives.")
    List<Path> folders;

    @Option(names = "--dataset", required = true, paramLabel = "D", description = "The name to publish it under.")
    String name;

    @Mixin
    SolveOption solve;

    @Mixin
    CoreOption cores;

    @Mixin
    TargetOption targets;

    @Override
    protected int execute() {
        Names.check("dataset", name);
        Benchmark read = targets.addTo(solve.loadChecked(folders, terminal), terminal);
        Benchmark benchmark = terminal.during("solving for witnesses", () -> read.withWitnesses(solve.limit));
        try (Cluster cluster = connect()) {
            Dataset dataset = terminal.during(
                    "publishing", () -> DatasetPublisher.publish(cluster, benchmark, name, cores.cores(terminal)));
            for (Split split : Split.values()) {
                terminal.result(
                        Topics.dataset(name, split).name() + ": " + Terminal.count(dataset.size(split)) + " formulas");
            }
        }
        return 0;
    }
}
