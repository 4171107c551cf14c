package dev.satstream.cli.options;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.cli.console.Heading;
import dev.satstream.generators.label.SolverLabeller;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The limit of the solver that labels formulas. */
@Heading("The stream")
public final class ConflictOption {
    @Option(
            names = "--max-conflicts",
            paramLabel = "N",
            description = "When labelling, Sat4j gives up on a formula after this many conflicts (default: "
                    + SolverLabeller.MAX_CONFLICTS + " in a stream, and never on your own files).")
    @Nullable
    Integer limit;

    SolverLabeller labeller() {
        return labeller(SolverLabeller.MAX_CONFLICTS);
    }

    public SolverLabeller labeller(int byDefault) {
        return new SolverLabeller(requireNonNullElse(limit, byDefault));
    }
}
