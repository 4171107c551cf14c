package dev.satstream.cli.files;

import static java.util.Objects.requireNonNull;

import dev.satstream.cli.console.Terminal;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import dev.satstream.core.io.FormulaTree;
import dev.satstream.core.io.LabelNames;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Goes through the formulas that the user named. One bad file is reported and does not stop the rest. */
final class InputFiles {
    /** A formula as it was read, with the label that its folder gives it. */
    record Input(String file, Formula formula, List<String> warnings, Optional<Label> label) {}

    private final Terminal terminal;
    private int exitCode;

    InputFiles(Terminal terminal) {
        this.terminal = terminal;
    }

    /** 2 if anything was refused. */
    int exitCode() {
        return exitCode;
    }

    void forEach(List<Path> paths, Consumer<Input> visitor) {
        paths.forEach(path -> attempt(() -> {
            try (FormulaTree tree = FormulaTree.open(path, terminal::warn)) {
                tree.files()
                        .forEach(file -> attempt(() -> {
                            List<String> warnings = new ArrayList<>();
                            Formula formula = tree.read(file, warnings::add);
                            warnings.forEach(terminal::warn);
                            visitor.accept(new Input(
                                    tree.name(file),
                                    formula,
                                    warnings,
                                    LabelNames.ofPlainFolder(requireNonNull(
                                            file.toAbsolutePath().normalize().getParent()))));
                        }));
            }
        }));
    }

    private void attempt(Runnable work) {
        try {
            work.run();
        } catch (BadInputException e) {
            terminal.error("" + e.getMessage());
            exitCode = 2;
        }
    }
}
