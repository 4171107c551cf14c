package dev.satstream.core;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A labelled formula.
 *
 * @param certificate the proof of the label; benchmark formulas may have none
 * @param planted the assignment that the clauses were built around, if any: the witness of a generated SAT formula,
 *     or the one that violates a single clause of a cube
 * @param core of an UNSAT formula, if one is known; internal
 * @param backbone of a SAT formula, if it was asked for: the literals that are true in every model, by rising variable
 * @param conflicts that satstream's solver takes to decide the formula, if they were asked for
 */
public record Instance(
        Formula formula,
        Label label,
        @Nullable Certificate certificate,
        @Nullable Assignment planted,
        @Nullable UnsatCore core,
        @Nullable List<Integer> backbone,
        @Nullable Long conflicts) {
    public Instance {
        if (certificate != null && certificate.label() != label) {
            throw new BadInputException("the label is " + label + " but the certificate is for " + certificate.label());
        }
        if (planted != null && planted.variables() != formula.variables()) {
            throw new BadInputException(
                    "the assignment has " + planted.variables() + " values for " + formula.variables() + " variables");
        }
    }

    public Instance(Formula formula, Label label, @Nullable Certificate certificate, @Nullable Assignment planted) {
        this(formula, label, certificate, planted, null, null, null);
    }

    public static Instance uncertified(Formula formula, Label label) {
        return new Instance(formula, label, null, null);
    }

    public static Instance satisfiedBy(Formula formula, Assignment witness) {
        return new Instance(formula, Label.SAT, new Certificate.Witness(witness), witness);
    }

    public static Instance refutedBy(Formula formula, Formula lemmas, @Nullable Assignment planted) {
        return new Instance(formula, Label.UNSAT, new Certificate.Refutation(lemmas), planted);
    }

    /** Internal. */
    public Instance withCore(@Nullable UnsatCore known) {
        return new Instance(formula, label, certificate, planted, known, backbone, conflicts);
    }

    /** Internal. */
    public Instance withTargets(@Nullable List<Integer> newBackbone, @Nullable Long newConflicts) {
        return new Instance(formula, label, certificate, planted, core, newBackbone, newConflicts);
    }

    /** Those of its refutation; null if it has none. */
    public @Nullable Formula lemmas() {
        return certificate instanceof Certificate.Refutation refutation ? refutation.lemmas() : null;
    }

    /** Why the label is not proved; empty if it is. */
    public Optional<String> flaw() {
        return certificate == null ? Optional.of("there is no certificate") : certificate.flaw(formula);
    }
}
