package dev.satstream.generators.family;

import dev.satstream.core.Label;
import java.util.List;
import java.util.Optional;

/** Formulas of one kind, at the sizes that a stream has. It knows nothing of how it was read, is stored, or gets its labels. Immutable. */
public interface Family {
    /** Enough for nearly all formulas that are small enough to be labelled as fast as they are trained on. */
    int USUAL_CONFLICTS = 10_000;

    /** That of its generator. */
    String name();

    /** It rises with any change that alters a formula, and a stored profile then gets the new formulas too. */
    default int revision() {
        return 1;
    }

    /** As a record's provenance has it. */
    default String describe() {
        return "r" + revision() + "/" + name();
    }

    default Nature nature() {
        return Nature.CLAUSES;
    }

    /** What was found, as lines for the benchmark's author to check. */
    default List<String> details() {
        return List.of();
    }

    /** Whether it holds clauses of the benchmark's own formulas, which its owner may not want to pass on. */
    default boolean holdsClauses() {
        return false;
    }

    /** Tells whether a formula is an instance of the benchmark's problem; empty if this family does not know that problem. */
    default Optional<InstanceTest> instanceTest() {
        return Optional.empty();
    }

    /** Whether it has formulas of this label at all. */
    default boolean has(Label label) {
        return true;
    }

    /** Whether it can build this label into a formula. If not, the solver finds it among the draws. */
    default boolean constructs(Label label) {
        return true;
    }

    /** Whether its draws are made in another way than its constructions. If not, the solver could add nothing. */
    default boolean drawsFreely() {
        return true;
    }

    /** The solver gives up on a draw after so many conflicts, unless the user sets a limit. */
    default int maxConflicts() {
        return USUAL_CONFLICTS;
    }

    /** What the formulas of a label are made from. All are equally likely. */
    List<Template> templates(Label label);

    /** The same for formulas of this many variables, or as near as it can come; empty if it cannot be scaled. */
    default Optional<Family> withVariables(int variables) {
        return Optional.empty();
    }

    /** The same, with a label that the benchmark lacks if there is a way. */
    default Family withBothLabels() {
        return this;
    }
}
