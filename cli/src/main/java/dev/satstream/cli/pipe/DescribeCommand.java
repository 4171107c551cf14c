package dev.satstream.cli.pipe;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.cli.console.BaseCommand;
import dev.satstream.cli.console.Terminal;
import dev.satstream.core.Label;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.ProfilePart;
import dev.satstream.producer.profile.Shape;
import java.nio.file.Path;
import java.util.IntSummaryStatistics;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Checks a profile file, and prints what it is of as JSON. */
@Command(name = "describe")
final class DescribeCommand extends BaseCommand {
    @Parameters
    Path file;

    @Override
    protected int execute() {
        Profile profile = Profile.read(file);
        ProfilePart first = profile.first();
        IntSummaryStatistics variables = Stream.of(Label.values())
                .flatMap(label -> profile.side(label).shapes().stream())
                .mapToInt(Shape::variables)
                .summaryStatistics();
        ObjectNode json = Terminal.object()
                .put("id", profile.id())
                .put("sat_share", profile.satShare())
                .put("generator", first.generator())
                .put("reason", first.reason())
                .put("holds_clauses", first.family().holdsClauses())
                .put("prefers_solver", first.prefersSolver() || !first.family().constructs(Label.UNSAT));
        if (variables.getCount() > 0) {
            json.putArray("variables").add(variables.getMin()).add(variables.getMax());
        }
        first.family().details().forEach(json.putArray("details")::add);
        terminal.result(json);
        return 0;
    }
}
