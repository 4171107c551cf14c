package dev.satstream.cli.admin;

import static java.util.Objects.requireNonNull;

import dev.satstream.cli.options.KafkaCommand;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Names;
import dev.satstream.core.StopSignal;
import dev.satstream.pipeline.Connection;
import dev.satstream.pipeline.admin.Deletion;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "delete",
        description =
                "Deletes a run or a stream for good, from the cluster that is named or else from --home. It asks first.")
final class DeleteCommand extends KafkaCommand {
    @Option(
            names = "--run",
            paramLabel = "N",
            description = "A run: its points, its models, its own topics and its folder in --home.")
    @Nullable
    String run;

    @Option(names = "--stream", paramLabel = "T", description = "A topic that produce or label has written.")
    @Nullable
    String stream;

    @Option(names = "--yes", description = "Do not ask.")
    boolean yes;

    @Override
    protected int execute() {
        BadInputException.require(
                (run == null) != (stream == null), "give either --run or --stream; 'satstream list' names them");
        String name = run != null ? Names.check("run", run) : requireNonNull(stream);
        // Its own signal, so that Ctrl-C at the question ends the process.
        try (Connection connection = Connection.toExisting(kafka.named(), home.path, new StopSignal());
                Deletion deletion = new Deletion(connection, what -> confirm(name, what))) {
            if (run != null) {
                deletion.run(name, home.runFolder(name));
            } else {
                deletion.stream(name);
            }
        }
        terminal.result("deleted " + (run != null ? "run" : "stream") + " '" + name + "'");
        return 0;
    }

    private void confirm(String name, String what) {
        if (!yes) {
            String answer = terminal.ask("This deletes " + what + ".\nType " + name + " to go on: ")
                    .orElseThrow(() -> new BadInputException("this would delete " + what + "; add --yes to go on"));
            BadInputException.require(answer.strip().equals(name), "that is not the name, so nothing was deleted");
        }
    }
}
