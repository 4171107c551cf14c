package dev.satstream.cli.files;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.cli.console.BaseCommand;
import dev.satstream.cli.console.Terminal;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import java.nio.file.Path;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "inspect", description = "Reads DIMACS files and prints their sizes.")
final class InspectCommand extends BaseCommand {
    @Parameters(arity = "1..*", paramLabel = "PATH", description = "Files, folders or archives; - is standard input.")
    List<Path> paths;

    @Option(names = "--json", description = "One JSON object a line.")
    boolean json;

    @Override
    protected int execute() {
        InputFiles inputs = new InputFiles(terminal);
        inputs.forEach(paths, input -> {
            Formula formula = input.formula();
            int used = CompactFormula.usedVariables(formula);
            IntSummaryStatistics widths =
                    IntStream.range(0, formula.clauses()).map(formula::width).summaryStatistics();
            int widest = Math.max(0, widths.getMax());
            int narrowest = Math.min(widest, widths.getMin());
            ObjectNode line = Terminal.object()
                    .put("file", input.file())
                    .put("variables", formula.variables())
                    .put("clauses", formula.clauses())
                    .put("literals", formula.literals())
                    .put("min_width", narrowest)
                    .put("max_width", widest);
            input.warnings().forEach(line.putArray("warnings")::add);
            line.put("used_variables", used);
            terminal.result(
                    json
                            ? line
                            : input.file() + ": " + formula.variables() + " variables"
                                    + (used == formula.variables() ? "" : " (" + used + " occur)") + ", "
                                    + formula.clauses() + " clauses of width "
                                    + (narrowest == widest ? "" : narrowest + " to ") + widest);
        });
        return inputs.exitCode();
    }
}
