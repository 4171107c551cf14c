package dev.satstream.producer.mutate;

import dev.satstream.core.Assignment;
import dev.satstream.core.Certificate;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import java.util.BitSet;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A formula whose certificate also proves the label of its children.
 *
 * @param core the clauses that a refutation rests on; none for a witness
 * @param guide for a refutation, an assignment that goes on satisfying the other clauses, so that no easier core arises among them
 */
public record Parent(
        Variant variant,
        Certificate certificate,
        BitSet core,
        @Nullable Assignment guide) {
    // With more, the witness shows through and SAT children get easier than their parents.
    private static final double SAT_RATE = 0.5;

    public Label label() {
        return certificate.label();
    }

    /** A SAT child draws only clauses that the witness satisfies. An UNSAT child keeps the core, and draws the rest. */
    public Instance child(Rng rng) {
        Assignment witness = certificate instanceof Certificate.Witness given ? given.assignment() : null;
        Formula formula = variant.mutated(
                        new Mutation(witness == null ? 1 : SAT_RATE, core, witness == null ? guide : witness), rng)
                .formula();
        return new Instance(formula, label(), certificate, witness);
    }

    /** Why the certificate would not hold for every child; empty if it does. */
    public Optional<String> flaw() {
        Formula formula = variant.formula();
        if (core.length() > formula.clauses()) {
            return Optional.of("the core has more clauses than the formula");
        }
        if (certificate instanceof Certificate.Refutation refutation
                && refutation.lemmas().variables() != formula.variables()) {
            return Optional.of("the proof is over other variables than the formula");
        }
        return certificate.flaw(
                label() == Label.SAT
                        ? formula
                        : Formula.of(
                                formula.variables(),
                                core.stream().mapToObj(formula::clause).toList()));
    }
}
