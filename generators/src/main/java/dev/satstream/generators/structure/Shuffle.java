package dev.satstream.generators.structure;

import dev.satstream.core.Assignment;
import dev.satstream.core.Certificate;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import java.util.stream.IntStream;

/** Puts variables and clauses in another order. */
public final class Shuffle {
    private Shuffle() {}

    public static Formula of(Formula formula, Rng rng) {
        return of(Instance.uncertified(formula, Label.SAT), rng).formula();
    }

    /** The same instance with its variables and clauses in random order. */
    public static Instance of(Instance instance, Rng rng) {
        int[] numbers = IntStream.rangeClosed(1, instance.formula().variables()).toArray();
        int[] clauses = IntStream.range(0, instance.formula().clauses()).toArray();
        rng.shuffle(numbers);
        rng.shuffle(clauses);
        Formula formula = renumbered(instance.formula(), numbers, clauses);
        if (instance.certificate() instanceof Certificate.Witness witness) {
            boolean[] values = new boolean[numbers.length];
            IntStream.range(0, numbers.length)
                    .forEach(v -> values[numbers[v] - 1] = witness.assignment().satisfies(v + 1));
            return Instance.satisfiedBy(formula, Assignment.of(values));
        }
        return instance.certificate() instanceof Certificate.Refutation proof
                ? Instance.refutedBy(
                        formula,
                        renumbered(
                                proof.lemmas(),
                                numbers,
                                IntStream.range(0, proof.lemmas().clauses()).toArray()),
                        null)
                : Instance.uncertified(formula, instance.label());
    }

    /** These clauses, with each variable v under the number at place v - 1. */
    public static Formula renumbered(Formula formula, int[] numbers, int[] clauses) {
        ClauseList out = new ClauseList();
        for (int clause : clauses) {
            for (int p = formula.start(clause); p < formula.end(clause); p++) {
                out.add(Integer.signum(formula.literal(p)) * numbers[Math.abs(formula.literal(p)) - 1]);
            }
            out.endClause();
        }
        return out.formula(formula.variables());
    }
}
