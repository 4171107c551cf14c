package dev.satstream.cli.options;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.model.network.Effort;
import dev.satstream.model.network.ModelSettings;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How hard a recurrent model tries on each formula. */
public final class EffortOptions {

    @Option(
            names = "--rounds",
            paramLabel = "R",
            description = "The most rounds of one start (default: the model's, or 1024 under a time limit).")
    @Nullable
    Integer rounds;

    @Option(
            names = "--restarts",
            paramLabel = "K",
            description = "The most starts from fresh noise (default: 1, or as many as fit a time limit).")
    @Nullable
    Integer restarts;

    @Option(names = "--time-limit", paramLabel = "T", description = "The most time for one formula.")
    @Nullable
    Duration time;

    public boolean given() {
        return rounds != null || restarts != null || time != null;
    }

    public Effort of(ModelSettings model) {
        Effort defaults = time == null ? Effort.of(model.rounds()) : Effort.within(time);
        return new Effort(
                requireNonNullElse(rounds, defaults.rounds()), requireNonNullElse(restarts, defaults.restarts()), time);
    }
}
