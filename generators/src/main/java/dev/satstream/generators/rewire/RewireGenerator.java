package dev.satstream.generators.rewire;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.parents.Original;
import dev.satstream.generators.parents.ParentJson;
import dev.satstream.generators.parents.Parents;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.profile.ProfilePart;
import dev.satstream.producer.profile.TrainSplit;
import java.util.List;
import java.util.Optional;

/** One real formula with its literals swapped within their communities or roles. */
public final class RewireGenerator extends ParentJson {
    @Override
    public String name() {
        return "rewire";
    }

    /** It does not suit uniform random formulas, which the shapes describe in full. */
    @Override
    public Optional<ProfilePart> measure(TrainSplit split) {
        boolean randomSigns = split.randomness().hasRandomSigns();
        String reason;
        if (!randomSigns) {
            reason = "the formulas are structured, but "
                    + (split.isChosen()
                            ? "recombining was not chosen"
                            : "too few share an encoder and its numbering to be recombined")
                    + "; each child stays close to one real formula";
        } else if (!split.randomness().hasUniformVariables()) {
            reason = "the signs look random, but the variables cluster or are skewed";
        } else if (split.isChosen()) {
            reason = "it was chosen, though the formulas look uniformly random";
        } else {
            return Optional.empty();
        }
        List<Original> originals = split.sample().stream()
                .map(entry -> original(entry, randomSigns))
                .toList();
        return Optional.of(Parents.solve(name(), reason, split, originals, randomSigns, Parents.MAX_BYTES));
    }

    public static Original original(Benchmark.Entry entry, boolean randomSigns) {
        return new Original(entry, () -> Rewired.of(TrainSplit.compact(entry), randomSigns));
    }

    @Override
    public Family read(JsonNode json) {
        return read(json, Rewired::read);
    }
}
