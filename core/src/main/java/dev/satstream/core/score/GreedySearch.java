package dev.satstream.core.score;

import dev.satstream.core.Assignment;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Occurrences;
import dev.satstream.core.Rng;
import java.util.Arrays;

/**
 * The recurrent model's search with the network taken out. A round goes through the variables in order, flips each one that
 * lowers the weighted sum of violated clauses, and then updates the weights by the rule of {@link Multipliers}.
 */
final class GreedySearch {
    private final Formula formula;
    private final Occurrences occurrences;
    private final boolean[] values;
    private final int[] trueLiterals;
    private final float[] multipliers;

    private GreedySearch(Formula formula) {
        this.formula = formula;
        occurrences = new Occurrences(formula);
        Assignment start = Assignment.random(formula.variables(), new Rng(formula.fingerprint()));
        values = new boolean[formula.variables()];
        for (int v = 0; v < values.length; v++) {
            values[v] = start.satisfies(v + 1);
        }
        trueLiterals = new int[formula.clauses()];
        Arrays.setAll(trueLiterals, clause -> formula.trueLiterals(clause, start));
        multipliers = new float[formula.clauses()];
        Arrays.fill(multipliers, 1);
    }

    /** The best assignment of so many rounds. It says SAT just when it has solved the formula. */
    static Prediction predict(Formula formula, int rounds) {
        CompactFormula compact = CompactFormula.of(formula);
        Assignment best = compact.expand(new GreedySearch(compact.formula().normalized()).best(rounds));
        return new Prediction(formula.violated(best) == 0 ? 1 : 0, best);
    }

    private Assignment best(int rounds) {
        Assignment best = Assignment.of(values);
        int fewest = Integer.MAX_VALUE;
        for (int round = 0; round < rounds && fewest > 0; round++) {
            for (int v = 1; v <= values.length; v++) {
                int literal = values[v - 1] ? v : -v;
                if (weightOf(-literal, 0) > weightOf(literal, 1)) {
                    values[v - 1] ^= true;
                    count(literal, -1);
                    count(-literal, 1);
                }
            }
            int violated = 0;
            for (int c = 0; c < formula.clauses(); c++) {
                violated += trueLiterals[c] == 0 ? 1 : 0;
                multipliers[c] = Multipliers.STANDARD.next(multipliers[c], trueLiterals[c] == 0);
            }
            if (violated < fewest) {
                fewest = violated;
                best = Assignment.of(values);
            }
        }
        return best;
    }

    /** The total weight of a literal's clauses that have so many true literals. */
    private float weightOf(int literal, int trueCount) {
        float sum = 0;
        for (int o = occurrences.start(literal); o < occurrences.end(literal); o++) {
            int clause = occurrences.clause(o);
            sum += trueLiterals[clause] == trueCount ? multipliers[clause] : 0;
        }
        return sum;
    }

    private void count(int literal, int change) {
        for (int o = occurrences.start(literal); o < occurrences.end(literal); o++) {
            trueLiterals[occurrences.clause(o)] += change;
        }
    }
}
