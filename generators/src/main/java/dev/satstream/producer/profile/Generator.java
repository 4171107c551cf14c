package dev.satstream.producer.profile;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.family.InstanceTest;
import java.util.Optional;

/**
 * Reads a {@link Family} from a benchmark, and knows its stored form. Each has a package of its own, and a line in this interface's
 * file under {@code META-INF/services}. Stateless.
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

    /** Adds the family's fields to a JSON object. */
    void write(ProfilePart part, ObjectNode json);

    Family read(JsonNode json);

    /** Folds all that affects the formulas into a running hash. Stored topics name their profile by it, so it may never change. */
    default long digest(ProfilePart part, long before) {
        ObjectNode json = JsonNodeFactory.instance.objectNode();
        write(part, json);
        return json.toString().chars().asLongStream().reduce(before, Rng::combine);
    }

    /** The generator that suits any labelled benchmark. The Java API shows its family as two sides. */
    interface Fallback extends Generator {
        String REASON =
                "the profile holds only sizes, widths and slack, which is all there is to uniform random formulas";

        ProfilePart part(Profile.Side sat, Profile.Side unsat);

        Profile.Side side(Family family, Label label);
    }
}
