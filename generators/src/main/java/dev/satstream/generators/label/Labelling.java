package dev.satstream.generators.label;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.generators.solve.ExternalSolver;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a user asks of the labels.
 *
 * @param labels null leaves the choice to the {@link LabelRule}
 * @param maxConflicts null for the default
 * @param solver null for satstream's own
 */
public record Labelling(
        @Nullable Labels labels,
        @Nullable Integer maxConflicts,
        @Nullable ExternalSolver solver,
        Set<Target> targets) {
    public static final Labelling DEFAULT = new Labelling(null, null, null, Set.of());

    /** Where the labels come from. */
    public enum Labels {
        PLANTED,
        SOLVER
    }

    public Labelling {
        BadSettingException.require(
                maxConflicts == null || maxConflicts >= 1,
                "the solver needs at least 1 conflict",
                Setting.MAX_CONFLICTS);
        BadSettingException.require(
                solver == null || labels != Labels.PLANTED,
                "planted labels need no solver",
                Setting.SOLVER,
                Setting.LABELS);
        labels = solver == null ? labels : Labels.SOLVER;
    }

    public Labelling with(@Nullable Labels other) {
        return new Labelling(other, maxConflicts, solver, targets);
    }

    /** Such as {@code backbone,conflicts}; empty for none. */
    public String describeTargets() {
        return targets.stream().sorted().map(Target::key).collect(Collectors.joining(","));
    }
}
