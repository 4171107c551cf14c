package dev.satstream.bench;

import static java.util.Objects.requireNonNull;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Rng;
import dev.satstream.experiments.GeneratorSpeed;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.mutate.BlockPool;
import dev.satstream.producer.mutate.Parent;
import dev.satstream.producer.mutate.Recombined;
import dev.satstream.producer.mutate.Rewired;
import dev.satstream.producer.mutate.Variant;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** How the time for a child grows with its clauses, on parents made from planted 3-SAT. */
final class ChildReport {
    private static final int CLAUSES_A_PASS = 2_000_000;
    private static final int PASSES = 7;

    private ChildReport() {}

    static void run() {
        System.out.println("| clauses | recombine, ns a clause | rewire, ns a clause |\n|---|---|---|");
        for (int variables : new int[] {235, 2350, 23_500}) {
            Instance planted = planted(variables);
            Instance twice = planted(2 * variables);
            Formula formula = planted.formula();
            System.out.printf(
                    Locale.ROOT,
                    "| %,d | %.0f | %.0f |%n",
                    formula.clauses(),
                    nanos(halfOfAllClauses(twice.formula()), twice),
                    nanos(Rewired.of(formula, true), planted));
        }
    }

    private static Instance planted(int variables) {
        return FormulaStream.of(GeneratorSpeed.threeSat(variables).withSatShare(1), GeneratorSettings.DEFAULT, 0)
                .get(0);
    }

    /** The worst case for recombining: no skeleton, and a block for each clause. */
    private static Recombined halfOfAllClauses(Formula formula) {
        int[] ones = IntStream.generate(() -> 1).limit(formula.clauses()).toArray();
        return new Recombined(
                new BlockPool(Formula.of(formula.variables(), List.of()), formula, ones, ones),
                IntStream.range(0, formula.clauses() / 2).toArray());
    }

    private static double nanos(Variant variant, Instance planted) {
        Parent parent = new Parent(variant, requireNonNull(planted.certificate()), new BitSet(), null);
        int clauses = variant.formula().clauses();
        int children = CLAUSES_A_PASS / clauses;
        double seconds = Bench.median(IntStream.range(0, PASSES)
                .mapToDouble(pass -> Bench.seconds(
                        () -> IntStream.range(0, children).forEach(i -> parent.child(new Rng(pass, i))))));
        return 1e9 * seconds / children / clauses;
    }
}
