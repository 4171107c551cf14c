package dev.satstream.producer.profile;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.Label;
import java.util.List;
import java.util.Optional;

/** What one generator knows about a benchmark. Immutable. */
public interface ProfilePart {
    /** As {@link Generator#name}. */
    String generator();

    /** Of today's generator. It rises with any change that alters a formula, and a stored part then gets the new formulas too. */
    default int revision() {
        return 1;
    }

    /** Why this generator suits the benchmark, as a clause that follows "since". */
    String reason();

    /** As a record's provenance has it. */
    default String describe() {
        return "r" + revision() + "/" + generator();
    }

    /** What was found, as lines for the benchmark's author to check. */
    default List<String> details() {
        return List.of();
    }

    /** Whether it holds clauses of the benchmark's own formulas, which its owner may not want to pass on. */
    default boolean holdsClauses() {
        return false;
    }

    /** Whether its planted formulas are too easy, while a solver's labels cost less than training. Commands then take those. */
    default boolean prefersSolver() {
        return false;
    }

    /** Tells whether a formula is an instance of the benchmark's problem; empty if this part does not know that problem. */
    default Optional<InstanceTest> instanceTest() {
        return Optional.empty();
    }

    boolean canGenerate(Label label);

    /** What the formulas of a label are made from. All are equally likely. */
    List<Template> templates(Label label);

    /** Folds all that affects the formulas into a running hash. */
    long hash(long before);

    /** Adds this part's fields to a JSON object. */
    void write(ObjectNode json);

    /** The same for formulas of this many variables, or as near as it can come; empty if this part cannot be scaled. */
    default Optional<ProfilePart> withVariables(int variables) {
        return Optional.empty();
    }

    /** The same, able to generate a label that the benchmark lacks if there is a way. */
    default ProfilePart withBothLabels() {
        return this;
    }
}
