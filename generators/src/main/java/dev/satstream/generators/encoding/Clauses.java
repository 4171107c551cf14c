package dev.satstream.generators.encoding;

import dev.satstream.core.Formula;
import dev.satstream.generators.structure.ClauseSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A formula as a set of clauses, in which order and repeats do not count. Immutable. */
final class Clauses {
    final int variables;
    /** Each with its negative literals first, and otherwise by variable. */
    final List<int[]> all = new ArrayList<>();

    private final Map<Long, Integer> places = new HashMap<>();

    Clauses(Formula given) {
        Formula formula = given.normalized();
        variables = formula.variables();
        for (int c = 0; c < formula.clauses(); c++) {
            int[] clause = formula.clause(c);
            Arrays.setAll(clause, i -> mirrored(clause[i]));
            Arrays.sort(clause);
            Arrays.setAll(clause, i -> mirrored(clause[i]));
            if (places.putIfAbsent(ClauseSet.hash(formula, c), all.size()) == null) {
                all.add(clause);
            }
        }
    }

    /** Reverses the order of the negative numbers. Twice gives the literal back. */
    private static int mirrored(int literal) {
        return literal < 0 ? Integer.MIN_VALUE - literal : literal;
    }

    int size() {
        return all.size();
    }

    /** The place of the clause with this hash, or -1. */
    int find(long hash) {
        return places.getOrDefault(hash, -1);
    }
}
