package dev.satstream.cli.options;

import dev.satstream.cli.console.Heading;
import dev.satstream.core.BadInputException;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.label.Labeller;
import dev.satstream.generators.label.Labelling;
import dev.satstream.generators.solve.ExternalSolver;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The solver that labels formulas, and its limit. */
@Heading("The stream")
public final class LabelOptions extends TargetOption {
    @Option(
            names = "--max-conflicts",
            paramLabel = "N",
            description = "The solver gives up on a formula after this many conflicts (default: "
                    + Family.USUAL_CONFLICTS + " in most streams, " + Labeller.PATIENT_CONFLICTS
                    + " for a sampler's and for targets, and never on your own files).")
    @Nullable
    Integer limit;

    @Option(
            names = "--solver",
            paramLabel = "PATH",
            description =
                    "Label with this program, such as cadical or kissat, in place of satstream's own solver. Its proofs are checked.")
    @Nullable
    String solver;

    @Override
    public Labelling labelling() {
        BadInputException.require(
                limit == null || solver == null,
                "--max-conflicts cannot limit a --solver; give it its own option, as in --solver 'cadical -c 10000'");
        return new Labelling(
                null,
                limit,
                solver == null ? null : new ExternalSolver(solver),
                super.labelling().targets());
    }
}
