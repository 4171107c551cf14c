package dev.satstream.core;

import java.util.Optional;

/** The proof of a label. It can be checked without a solver. */
public sealed interface Certificate {
    /** The label that this certificate claims. */
    Label label();

    /** Why the certificate does not prove its label for the formula; empty if it does. */
    Optional<String> flaw(Formula formula);

    /** An assignment that satisfies every clause. */
    record Witness(Assignment assignment) implements Certificate {
        @Override
        public Label label() {
            return Label.SAT;
        }

        @Override
        public Optional<String> flaw(Formula formula) {
            if (assignment.variables() != formula.variables()) {
                return Optional.of("the witness has " + assignment.variables() + " values for " + formula.variables()
                        + " variables");
            }
            for (int c = 0; c < formula.clauses(); c++) {
                if (formula.trueLiterals(c, assignment) == 0) {
                    return Optional.of("the witness violates clause " + (c + 1));
                }
            }
            return Optional.empty();
        }
    }

    /** Lemmas that each follow by unit propagation (RUP, as in DRAT) and end in the empty clause. */
    record Refutation(Formula lemmas) implements Certificate {
        @Override
        public Label label() {
            return Label.UNSAT;
        }

        @Override
        public Optional<String> flaw(Formula formula) {
            return RupChecker.flaw(formula, lemmas);
        }
    }
}
