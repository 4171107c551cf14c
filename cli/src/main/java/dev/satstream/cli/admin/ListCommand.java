package dev.satstream.cli.admin;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.satstream.cli.console.Terminal;
import dev.satstream.cli.options.KafkaCommand;
import dev.satstream.pipeline.Connection;
import dev.satstream.pipeline.admin.Inventory;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "list",
        description = "Lists the runs, streams and datasets of the cluster that is named, or else of --home.")
final class ListCommand extends KafkaCommand {
    @Option(names = "--json", description = "Print a JSON object for each.")
    boolean json;

    @Override
    protected int execute() {
        List<Inventory.Item> items;
        try (Connection connection = connectOrStart()) {
            items = new Inventory(connection.cluster()).items();
        }
        if (items.isEmpty()) {
            terminal.note("there are no runs, streams or datasets");
        } else if (json) {
            items.forEach(item -> terminal.result(new ObjectMapper().valueToTree(item)));
        } else {
            terminal.table(Stream.concat(
                            Stream.of(List.of("name", "kind", "state", "formulas")),
                            items.stream().map(ListCommand::row))
                    .toList());
        }
        return 0;
    }

    private static List<String> row(Inventory.Item item) {
        return List.of(
                item.name(), item.kind(), item.state(), item.formulas() == null ? "" : Terminal.count(item.formulas()));
    }
}
