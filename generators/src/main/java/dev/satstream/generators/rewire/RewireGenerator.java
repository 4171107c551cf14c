package dev.satstream.generators.rewire;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.parents.Original;
import dev.satstream.generators.parents.ParentJson;
import dev.satstream.generators.parents.Parents;
import dev.satstream.producer.profile.ProfilePart;
import dev.satstream.producer.profile.TrainSplit;
import java.util.Optional;

/** One real formula of random signs, with its literals swapped within their communities. */
public final class RewireGenerator extends ParentJson {
    @Override
    public String name() {
        return "rewire";
    }

    /** It does not suit uniform random formulas, which the shapes describe in full. */
    @Override
    public Optional<ProfilePart> measure(TrainSplit split) {
        boolean isRandom = split.randomness().hasRandomSigns();
        BadSettingException.require(
                isRandom || !split.isChosen(),
                "the formulas are structured, and rewiring would break their constraints; choose auto or subformulas",
                Setting.GENERATOR);
        boolean isUniform = split.randomness().hasUniformVariables();
        if (!isRandom || split.sample().isEmpty() || (isUniform && !split.isChosen())) {
            return Optional.empty();
        }
        return Optional.of(new ProfilePart(
                Parents.solve(
                        name(),
                        split,
                        split.sample().stream()
                                .map(entry -> new Original(entry, () -> Rewired.of(TrainSplit.compact(entry))))
                                .toList()),
                isUniform
                        ? "it was chosen, though the formulas look uniformly random"
                        : "the signs look random, but the variables cluster or are skewed"));
    }

    @Override
    public Family read(JsonNode json) {
        return read(json, Rewired::read);
    }
}
