package dev.satstream.generators.encoding.encoder;

import dev.satstream.core.ClauseTable;
import dev.satstream.core.Formula;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A formula as a set of clauses, in which order and repeats do not count. Immutable. */
public final class Clauses {
    public final int variables;
    /** Each with its negative literals first, and otherwise by variable. */
    public final List<int[]> all = new ArrayList<>();

    /** Numbers them by their places in {@link #all}. */
    final ClauseTable places;

    public Clauses(Formula given) {
        Formula formula = given.normalized();
        variables = formula.variables();
        places = new ClauseTable(formula.clauses());
        for (int c = 0; c < formula.clauses(); c++) {
            int[] clause = formula.clause(c);
            Arrays.setAll(clause, i -> mirrored(clause[i]));
            Arrays.sort(clause);
            Arrays.setAll(clause, i -> mirrored(clause[i]));
            if (places.add(clause, 0, clause.length)) {
                all.add(clause);
            }
        }
    }

    /** Reverses the order of the negative numbers. Twice gives the literal back. */
    private static int mirrored(int literal) {
        return literal < 0 ? Integer.MIN_VALUE - literal : literal;
    }

    public int size() {
        return all.size();
    }
}
