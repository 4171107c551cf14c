package dev.satstream.producer.profile;

import dev.satstream.core.Digests;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.producer.mutate.Parent;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The part of a profile for the generators that keep structure: certified formulas, whose children inherit the certificates. */
public record Parents(String generator, int revision, String reason, List<Parent> all) implements ProfilePart {
    /** The revision that new profiles are made for. */
    static final int LATEST_REVISION = 1;

    public Parents {
        all = List.copyOf(all);
    }

    @Override
    public int formatVersion() {
        return 2;
    }

    @Override
    public boolean canGenerate(Label label) {
        return all.stream().anyMatch(parent -> parent.label() == label);
    }

    @Override
    public long hash(long before) {
        return Rng.combine(
                before, Long.parseUnsignedLong(Digests.shortId(generator + revision + ParentJson.content(all)), 16));
    }

    @Override
    public Optional<ProfilePart> withVariables(int variables) {
        return Optional.empty();
    }

    @Override
    public ProfilePart withBothLabels() {
        return this;
    }

    @Override
    public Map<String, String> jsonFields() {
        return ParentJson.fields(this);
    }
}
