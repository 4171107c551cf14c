package dev.satstream.producer.profile;

import dev.satstream.generators.family.Family;
import dev.satstream.generators.label.LabelRule;
import java.util.Optional;

/**
 * One family of a profile.
 *
 * @param reason why its generator suits the benchmark, as a clause that follows "since"
 * @param prefersSolver what the {@link LabelRule} has found for it
 * @param isResized whether it has been scaled to other sizes than those that were stored
 */
public record ProfilePart(Family family, String reason, boolean prefersSolver, boolean isResized) {
    public ProfilePart(Family family, String reason) {
        this(family, reason, false, false);
    }

    public String generator() {
        return family.name();
    }

    ProfilePart withLabelRule() {
        return new ProfilePart(family, reason, LabelRule.prefersSolver(family), isResized);
    }

    ProfilePart withBothLabels() {
        return new ProfilePart(family.withBothLabels(), reason, prefersSolver, isResized);
    }

    Optional<ProfilePart> withVariables(int variables) {
        return family.withVariables(variables).map(scaled -> new ProfilePart(scaled, reason, false, true));
    }
}
