package dev.satstream.generators.constraints;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Clauses that belong together, and the two or more parts that they join. Each of those is an end of the constraint. Immutable. */
final class Constraint {
    static final int NO_HEAD = -1;

    /** The part at each end. */
    final int[] scope;

    final int[] clauses;
    final Kind kind;
    /** For each end, a hash of its place in the clauses. Ends of equal role can trade their parts. */
    final long[] roles;
    /** The end that the others lead to, such as a gate's output, if one stands out. */
    final int head;

    /** The scope is in rising order. */
    Constraint(Formula formula, Parts parts, int[] scope, int[] clauses) {
        this.scope = scope;
        this.clauses = clauses;
        roles = new long[scope.length];
        Optional<Kind> symmetric = IntStream.of(scope).allMatch(part -> parts.variables[part].length == 1)
                ? Kind.symmetric(formula, clauses, scope.length)
                : Optional.empty();
        if (symmetric.isPresent()) {
            kind = symmetric.get();
            head = NO_HEAD;
            return;
        }
        long[] weights = new long[scope.length];
        for (int clause : clauses) {
            int[] literals = formula.clause(clause);
            long shape = IntStream.of(literals).mapToLong(parts::hash).sum();
            for (int literal : literals) {
                int end = end(parts.of(literal));
                roles[end] += Rng.combine(shape, parts.hash(literal));
                // An output is in the most clauses. Of an implication's two ends, it is the positive one.
                weights[end] += literal > 0 ? clauses.length + 2 : clauses.length + 1;
            }
        }
        kind = Kind.of(clauses.length, roles);
        long most = LongStream.of(weights).max().orElseThrow();
        int[] heaviest = IntStream.range(0, scope.length)
                .filter(end -> weights[end] == most)
                .toArray();
        head = heaviest.length == 1 ? heaviest[0] : NO_HEAD;
    }

    /** The end at which it has this part. */
    int end(int part) {
        return Arrays.binarySearch(scope, part);
    }
}
