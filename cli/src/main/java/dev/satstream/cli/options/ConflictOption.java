package dev.satstream.cli.options;

import dev.satstream.cli.console.Heading;
import dev.satstream.generators.label.SolverLabeller;
import picocli.CommandLine.Option;

/** The limit of the solver that labels formulas. */
@Heading("The stream")
public final class ConflictOption {
    @Option(
            names = "--max-conflicts",
            paramLabel = "N",
            description = "When labelling, Sat4j gives up on a formula after this many conflicts.")
    int limit = SolverLabeller.MAX_CONFLICTS;

    public SolverLabeller labeller() {
        return new SolverLabeller(limit);
    }
}
