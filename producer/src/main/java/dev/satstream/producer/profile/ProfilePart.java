package dev.satstream.producer.profile;

import dev.satstream.core.Label;
import java.util.Map;
import java.util.Optional;

/** What one generator knows about a benchmark. The generator decides how it is measured, scaled and stored. Immutable. */
public interface ProfilePart {
    /** The name of the generator that reads this part. */
    String generator();

    /** The revision of that generator which this part was made for. */
    int revision();

    /** Why this generator suits the benchmark, as a clause that follows "since". */
    String reason();

    /** The first version of the file format that can hold this part. */
    int formatVersion();

    boolean canGenerate(Label label);

    /** Folds all that affects the formulas into a running hash. */
    long hash(long hash);

    /** The same for formulas of exactly this many variables; empty if this part cannot be scaled. */
    Optional<ProfilePart> withVariables(int variables);

    /** The same, able to generate a label that the benchmark lacks if there is a way. */
    ProfilePart withBothLabels();

    /** This part's fields of the profile's JSON object, as text by key, in order. */
    Map<String, String> jsonFields();
}
