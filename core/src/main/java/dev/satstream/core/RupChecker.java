package dev.satstream.core;

import static dev.satstream.core.ClauseDatabase.NONE;

import java.util.BitSet;
import java.util.Optional;

/** Checks that every lemma of a refutation follows by unit propagation. It shares no code with the generators that it checks. */
final class RupChecker {
    private RupChecker() {}

    static Optional<String> flaw(Formula formula, Formula lemmas) {
        BitSet tautologies = new BitSet();
        Formula clauses = ClauseDatabase.withoutRepeats(ClauseDatabase.joined(formula, lemmas), tautologies);
        ClauseDatabase database = new ClauseDatabase(clauses, clause -> true);
        boolean isRefuted = false;
        for (int clause = 0; clause < clauses.clauses(); clause++) {
            int lemma = clause - formula.clauses();
            if (!isRefuted && !tautologies.get(clause)) {
                if (lemma >= 0 && !follows(database, clause)) {
                    return Optional.of("lemma " + (lemma + 1) + " does not follow by unit propagation");
                }
                isRefuted = database.add(clause) != NONE;
            }
            if (lemma >= 0 && lemmas.width(lemma) == 0) {
                return Optional.empty();
            }
        }
        return Optional.of("the proof does not end in the empty clause");
    }

    /** Whether assuming all of its literals false leads to a conflict. */
    private static boolean follows(ClauseDatabase database, int clause) {
        int assigned = database.assigned();
        boolean conflict = false;
        for (int i = 0; i < database.width(clause) && !conflict; i++) {
            int literal = database.literal(clause, i);
            conflict = database.isTrue(literal);
            if (!conflict && !database.isTrue(literal ^ 1)) {
                database.assign(literal ^ 1, NONE);
            }
        }
        conflict = conflict || database.propagate() != NONE;
        database.backtrack(assigned, variable -> {});
        return conflict;
    }
}
