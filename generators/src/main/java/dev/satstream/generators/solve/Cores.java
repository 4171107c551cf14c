package dev.satstream.generators.solve;

import dev.satstream.core.Certificate;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.UnsatCore;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Finds the unsatisfiable core that a proof names. */
public final class Cores {
    private Cores() {}

    /** From the instance's own proof; empty if it has none. This calls no solver. */
    public static Optional<UnsatCore> of(Instance instance) {
        if (!(instance.certificate() instanceof Certificate.Refutation refutation)) {
            return Optional.empty();
        }
        Formula normalized = instance.formula().normalized();
        Formula lemmas = refutation.lemmas().normalized();
        List<int[]> each =
                IntStream.range(0, lemmas.clauses()).mapToObj(lemmas::clause).toList();
        return Optional.of(inWhole(instance.formula(), normalized, new ProofTrimmer(normalized).core(each)));
    }

    /** From Sat4j's proof; empty if time runs out, or if the formula is satisfiable. */
    public static Optional<UnsatCore> solve(Formula formula, Duration limit) {
        Search search = new Search(formula, true);
        return search.within(limit)
                .filter(found -> found.label() == Label.UNSAT)
                .map(found ->
                        inWhole(formula, formula.normalized(), search.proof().core()));
    }

    /** The trimmer counts the clauses of the normalized formula, which has no tautologies. */
    private static UnsatCore inWhole(Formula formula, Formula normalized, BitSet core) {
        if (normalized.clauses() == formula.clauses()) {
            return UnsatCore.of(formula, core.stream());
        }
        int[] places = IntStream.range(0, formula.clauses())
                .filter(c -> !isTautology(formula.clause(c)))
                .toArray();
        return UnsatCore.of(formula, core.stream().map(c -> places[c]));
    }

    private static boolean isTautology(int[] clause) {
        return IntStream.of(clause).distinct().count()
                > IntStream.of(clause).map(Math::abs).distinct().count();
    }
}
