package dev.satstream.cli.services;

import dev.satstream.cli.options.KafkaCommand;
import dev.satstream.core.Names;
import dev.satstream.evaluator.curves.Download;
import dev.satstream.pipeline.Connection;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "metrics",
        description = "Prints the curves of runs, from the cluster that is named or else from --home.")
final class MetricsCommand extends KafkaCommand {

    @Option(
            names = "--name",
            required = true,
            split = "\n",
            splitSynopsisLabel = "",
            paramLabel = "N",
            description = "The run's name. It may be repeated.")
    List<String> names;

    @Option(names = "--format", paramLabel = "F", defaultValue = "csv", description = "csv or json.")
    Download.Format format;

    @Override
    protected int execute() {
        List<String> runs =
                names.stream().map(name -> Names.check("run", name)).distinct().toList();
        try (Connection connection = connectOrStart()) {
            Download.write(connection.cluster(), runs, format, terminal::resultPart);
        }
        return 0;
    }
}
