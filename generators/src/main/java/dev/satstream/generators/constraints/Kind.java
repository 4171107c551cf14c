package dev.satstream.generators.constraints;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.generators.structure.Randomness;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * What constraints have in common that say the same of different parts.
 *
 * @param words as a user would call one
 * @param signature tells apart the kinds that have no name of their own
 */
record Kind(String words, long signature) implements Comparable<Kind> {
    static final Kind XOR = new Kind("XOR", 0);

    /** Of a constraint with so many clauses, and ends of these roles. */
    static Kind of(int clauses, long[] roles) {
        return new Kind(
                (clauses == 1 ? "a clause" : "a bundle of " + clauses + " clauses") + " over " + roles.length,
                LongStream.of(roles).map(Rng::mix).sum());
    }

    /** The kind of distinct clauses over so many variables, if they are an XOR or a cardinality constraint. It is the same for any number of variables. */
    static Optional<Kind> symmetric(Formula formula, int[] clauses, int variables) {
        int[] positive = IntStream.of(clauses)
                .filter(c -> Randomness.negatives(formula, c) == 0)
                .toArray();
        int[] negative = IntStream.of(clauses)
                .filter(c -> Randomness.negatives(formula, c) == formula.width(c))
                .toArray();
        if (positive.length + negative.length == clauses.length
                && areAllSubsets(formula, positive, variables)
                && areAllSubsets(formula, negative, variables)) {
            int least = positive.length == 0 ? 0 : variables + 1 - formula.width(positive[0]);
            int most = negative.length == 0 ? variables : formula.width(negative[0]) - 1;
            return Optional.of(new Kind(
                    least == most
                            ? "exactly " + most
                            : least == 0
                                    ? "at most " + most
                                    : most == variables ? "at least " + least : least + " to " + most,
                    0));
        }
        boolean isXor = variables < Integer.SIZE
                && clauses.length == 1 << (variables - 1)
                && IntStream.of(clauses)
                        .allMatch(c -> formula.width(c) == variables
                                && (Randomness.negatives(formula, c) - Randomness.negatives(formula, clauses[0])) % 2
                                        == 0);
        return isXor ? Optional.of(XOR) : Optional.empty();
    }

    /** Whether the clauses have one width, and are as many as there are sets of that size. No clauses at all pass too. */
    private static boolean areAllSubsets(Formula formula, int[] clauses, int variables) {
        if (clauses.length == 0) {
            return true;
        }
        int width = formula.width(clauses[0]);
        long subsets = 1;
        for (int i = 0; i < Math.min(width, variables - width) && subsets <= clauses.length; i++) {
            subsets = subsets * (variables - i) / (i + 1);
        }
        return subsets == clauses.length && IntStream.of(clauses).allMatch(c -> formula.width(c) == width);
    }

    @Override
    public int compareTo(Kind other) {
        return Comparator.comparing(Kind::words)
                .thenComparingLong(Kind::signature)
                .compare(this, other);
    }
}
