package dev.satstream.cli.pipe;

import dev.satstream.cli.console.BaseCommand;
import dev.satstream.cli.console.Terminal;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.io.FormulaTree;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Sends a DIMACS file as 32-bit integers: the number of variables, and then the clauses, each ended by 0. */
@Command(name = "read")
final class ReadCommand extends BaseCommand {
    @Parameters
    Path path;

    private final PipeTerminal pipe;

    ReadCommand(PipeTerminal pipe) {
        this.pipe = pipe;
    }

    @Override
    protected int execute() {
        try (FormulaTree tree = FormulaTree.open(path, terminal::warn)) {
            BadInputException.require(
                    tree.files().size() == 1,
                    path + " holds " + Terminal.count(tree.files().size())
                            + " formulas; name one, or read them with satstream.benchmark");
            Formula formula = tree.read(tree.files().get(0), terminal::warn);
            int[] literals = formula.terminated();
            ByteBuffer bytes = ByteBuffer.allocate(Integer.BYTES * (1 + literals.length));
            bytes.asIntBuffer().put(formula.variables()).put(literals);
            pipe.data(List.of(bytes.array()));
        }
        return 0;
    }
}
