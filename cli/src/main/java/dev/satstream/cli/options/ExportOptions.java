package dev.satstream.cli.options;

import dev.satstream.cli.console.Terminal;
import dev.satstream.generators.export.ExportFolder;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** Where formulas are written, and what goes beside them. */
public final class ExportOptions {
    @Option(names = "--out", required = true, paramLabel = "DIR", description = "Gets the folders sat and unsat.")
    public Path out;

    @Option(names = "--certificates", description = "Write a .model or a .drat file beside each formula that has one.")
    boolean certificates;

    @Option(
            names = "--cores",
            description = "Write a .core file beside each UNSAT formula: the clauses that its proof uses.")
    boolean cores;

    @Option(
            names = "--g4satbench",
            description =
                    "Write G4SATBench's assignment and core label files, and equally many formulas of both labels.")
    boolean g4satbench;

    /** The job is as in {@link ExportFolder}. */
    public ExportFolder open(String job) {
        return new ExportFolder(out, new ExportFolder.Contents(certificates, cores, g4satbench), job);
    }

    public void finish(ExportFolder folder, Terminal terminal) {
        int moved = folder.finish();
        if (moved > 0) {
            terminal.note("G4SATBench needs equally many of both labels, so " + Terminal.count(moved) + " went to "
                    + out.resolve(ExportFolder.UNPAIRED));
        }
    }
}
