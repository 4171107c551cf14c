package dev.satstream.cli.files;

import dev.satstream.cli.Terminal;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.io.Dimacs;
import dev.satstream.core.io.FormulaFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** Goes through the formulas that the user named. One bad file is reported and does not stop the rest. */
final class InputFiles {
    private InputFiles() {}

    /** A formula as it was read. */
    record Input(Path file, Formula formula, List<String> warnings) {}

    /** Returns the exit code: 2 if anything was refused. */
    static int forEach(List<Path> paths, Terminal terminal, Consumer<Input> visitor) {
        AtomicInteger code = new AtomicInteger();
        Consumer<Runnable> attempt = work -> {
            try {
                work.run();
            } catch (BadInputException e) {
                terminal.error("" + e.getMessage());
                code.set(2);
            }
        };
        for (Path path : paths) {
            attempt.accept(() -> FormulaFiles.find(path)
                    .forEach(file -> attempt.accept(() -> {
                        List<String> warnings = new ArrayList<>();
                        Formula formula = Dimacs.read(file, warnings::add);
                        warnings.forEach(terminal::warn);
                        visitor.accept(new Input(file, formula, warnings));
                    })));
        }
        return code.get();
    }
}
