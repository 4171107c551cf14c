package dev.satstream.generators.solve;

import dev.satstream.core.ClauseDatabase;
import dev.satstream.core.Formula;

/** Decisions with unit propagation and no search. Not thread-safe. */
public final class UnitPropagation {
    private final ClauseDatabase clauses;
    private boolean isRefuted;

    /** Propagates the formula's unit clauses. No clause may name a variable twice. */
    public UnitPropagation(Formula formula) {
        clauses = new ClauseDatabase(formula, clause -> true);
        for (int c = 0; c < formula.clauses() && !isRefuted; c++) {
            isRefuted = clauses.add(c) != ClauseDatabase.NONE;
        }
    }

    /** Whether the unit clauses alone lead to a conflict. Nothing may be decided then. */
    public boolean isRefuted() {
        return isRefuted;
    }

    public boolean isTrue(int literal) {
        return clauses.isTrue(Formula.slot(literal));
    }

    public boolean isOpen(int literal) {
        return !isTrue(literal) && !isTrue(-literal);
    }

    /** Makes an open literal true, or false if that ends in a conflict. If both do, it stays open, and the result is false. */
    public boolean decide(int literal) {
        return assume(literal) || assume(-literal);
    }

    private boolean assume(int literal) {
        int before = clauses.assigned();
        clauses.assign(Formula.slot(literal), ClauseDatabase.NONE);
        boolean holds = clauses.propagate() == ClauseDatabase.NONE;
        if (!holds) {
            clauses.backtrack(before, variable -> {});
        }
        return holds;
    }
}
