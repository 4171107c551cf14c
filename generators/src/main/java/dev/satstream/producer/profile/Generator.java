package dev.satstream.producer.profile;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.core.Label;
import java.util.Optional;

/**
 * A way to make formulas like a benchmark's. Each has a package of its own, and a line in this interface's file under
 * {@code META-INF/services}. Stateless.
 */
public interface Generator {
    /** The name on the command line and in profiles. */
    String name();

    /**
     * Empty if this generator does not suit the formulas.
     *
     * @throws BadSettingException if it suits them, or the user has chosen it, and they cannot be measured
     */
    Optional<ProfilePart> measure(TrainSplit split);

    /** Tells whether a formula is an instance of the benchmark's problem; empty if this generator cannot tell what that is. */
    default Optional<InstanceTest> instanceTest(TrainSplit split) {
        return Optional.empty();
    }

    /** From the object that {@link ProfilePart#write} filled. */
    ProfilePart read(JsonNode json);

    /** The generator that suits any benchmark. Every profile has its part, which the Java API shows as two sides. */
    interface Fallback extends Generator {
        ProfilePart part(Profile.Side sat, Profile.Side unsat);

        Profile.Side side(ProfilePart part, Label label);
    }
}
