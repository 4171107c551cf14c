package dev.satstream.cli.options;

import dev.satstream.cli.console.Heading;
import dev.satstream.cli.console.Terminal;
import dev.satstream.producer.DatasetCores;
import java.time.Duration;
import picocli.CommandLine.Option;

/** The time that publishing a benchmark may spend on its cores. */
@Heading("Reading the benchmark")
public final class CoreOption {
    @Option(
            names = "--core-time",
            paramLabel = "T",
            defaultValue = "10s",
            description = "The solver's limit for the cores of all UNSAT formulas of a new dataset.")
    Duration time;

    public DatasetCores cores(Terminal terminal) {
        return new DatasetCores(
                time, notice -> terminal.note(notice + "; a longer --core-time gives a new dataset more"));
    }
}
