package dev.satstream.core;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A labelled formula.
 *
 * @param certificate the proof of the label; benchmark formulas may have none
 * @param planted the assignment that the clauses were built around, if any: the witness of a generated SAT formula,
 *     or the one that violates a single clause of a cube
 */
public record Instance(
        Formula formula,
        Label label,
        @Nullable Certificate certificate,
        @Nullable Assignment planted) {
    public Instance {
        if (certificate != null && certificate.label() != label) {
            throw new BadInputException("the label is " + label + " but the certificate is for " + certificate.label());
        }
        if (planted != null && planted.variables() != formula.variables()) {
            throw new BadInputException(
                    "the assignment has " + planted.variables() + " values for " + formula.variables() + " variables");
        }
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

    /** Why the label is not proved; empty if it is. */
    public Optional<String> flaw() {
        return certificate == null ? Optional.of("there is no certificate") : certificate.flaw(formula);
    }
}
