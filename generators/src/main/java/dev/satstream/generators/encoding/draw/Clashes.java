package dev.satstream.generators.encoding.draw;

import dev.satstream.core.Formula;
import dev.satstream.core.Occurrences;
import dev.satstream.generators.structure.ClauseList;
import java.util.stream.IntStream;

/** The literals that follow in one step from a formula's unit clauses and from added ones. Not thread-safe. */
final class Clashes {
    private final Formula formula;
    private final Occurrences occurrences;
    private final boolean[] implied;

    Clashes(Formula formula) {
        this.formula = formula;
        occurrences = new Occurrences(formula);
        implied = new boolean[2 * formula.variables()];
        IntStream.range(0, formula.clauses())
                .filter(c -> formula.width(c) == 1)
                .forEach(c -> add(formula.literal(formula.start(c))));
    }

    void add(ClauseList units) {
        IntStream.range(0, units.clauses()).forEach(c -> add(units.clause(c)[0]));
    }

    private void add(int literal) {
        implied[Formula.slot(literal)] = true;
        for (int p = occurrences.start(-literal); p < occurrences.end(-literal); p++) {
            int clause = occurrences.clause(p);
            if (formula.width(clause) == 2) {
                int start = formula.start(clause);
                implied[Formula.slot(formula.literal(start) + formula.literal(start + 1) + literal)] = true;
            }
        }
    }

    /** Whether the negation of one of these unit clauses follows. */
    boolean any(ClauseList units) {
        return IntStream.range(0, units.clauses()).anyMatch(c -> implied[Formula.slot(-units.clause(c)[0])]);
    }
}
