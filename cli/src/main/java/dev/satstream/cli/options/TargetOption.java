package dev.satstream.cli.options;

import dev.satstream.cli.console.Heading;
import dev.satstream.cli.console.Terminal;
import dev.satstream.core.Split;
import dev.satstream.generators.label.Labeller;
import dev.satstream.generators.label.Labelling;
import dev.satstream.generators.label.Target;
import dev.satstream.producer.benchmark.Benchmark;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What formulas carry beyond their labels. */
@Heading("The stream")
public class TargetOption {
    @Option(
            names = "--targets",
            split = ",",
            paramLabel = "T",
            description = "backbone adds each SAT formula's backbone, and conflicts each formula's solver conflicts.")
    @Nullable
    List<Target> targets;

    public Labelling labelling() {
        return new Labelling(null, null, null, targets == null ? Set.of() : Set.copyOf(targets));
    }

    /** The same benchmark, with the targets in all its splits. */
    public Benchmark addTo(Benchmark benchmark, Terminal terminal) {
        if (targets == null) {
            return benchmark;
        }
        Labeller labeller = new Labeller(labelling(), Labeller.PATIENT_CONFLICTS);
        Benchmark completed = terminal.during(
                "solving for targets",
                () -> benchmark.with(Set.of(Split.values()), entry -> labeller.withTargets(entry.instance())));
        labeller.report().ifPresent(terminal::warn);
        return completed;
    }
}
