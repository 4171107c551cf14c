package dev.satstream.generators.variation;

import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.generators.structure.Shuffle;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Problems of random constraints, each with an encoder and a checker. */
enum Encoded {
    XORS((real, formula) -> Checkers.isXorSystem(formula, 3), (rng, out) -> {
        int n = 24 + rng.nextInt(12);
        for (int[] scope : scopes(n - 1, 3, n, rng)) {
            int parity = rng.nextInt(2);
            IntStream.range(0, 8)
                    .filter(signs -> Integer.bitCount(signs) % 2 == parity)
                    .forEach(signs -> out.add(IntStream.range(0, 3)
                            .map(i -> (signs >> i & 1) == 0 ? scope[i] : -scope[i])
                            .toArray()));
        }
    }),
    ONE_IN_FOUR((real, formula) -> Checkers.isExactCover(formula), (rng, out) -> {
        int n = 50 + rng.nextInt(20);
        for (int[] scope : scopes(4 * n / 10, 4, n, rng)) {
            out.add(scope);
            atMostOne(scope, out);
        }
    }),
    NOT_ALL_EQUAL((real, formula) -> Checkers.isNotAllEqual(formula), (rng, out) -> {
        int n = 30 + rng.nextInt(20);
        for (int[] scope : scopes(21 * n / 10, 3, n, rng)) {
            out.add(scope);
            out.add(IntStream.of(scope).map(variable -> -variable).toArray());
        }
    }),
    PIGEONS((real, formula) -> Checkers.isBipartiteCardinality(formula), (rng, out) -> {
        int n = 12 + rng.nextInt(8);
        int[] holes = scopes(n, 3, n, rng).stream().flatMapToInt(IntStream::of).toArray();
        IntStream.range(0, n)
                .forEach(pigeon -> out.add(
                        IntStream.rangeClosed(3 * pigeon + 1, 3 * pigeon + 3).toArray()));
        IntStream.rangeClosed(1, n)
                .forEach(hole -> atMostOne(
                        IntStream.rangeClosed(1, 3 * n)
                                .filter(edge -> holes[edge - 1] == hole)
                                .toArray(),
                        out));
    }),
    /** Each vertex has five colours and four variables of a sequential at-most-one. */
    COLOURING_WITH_COUNTERS((real, formula) -> Checkers.isColouring(formula, 5), (rng, out) -> {
        int n = 14 + rng.nextInt(6);
        for (int first = 0; first < 9 * n; first += 9) {
            out.add(IntStream.rangeClosed(first + 1, first + 5).toArray());
            for (int i = first + 1; i <= first + 4; i++) {
                out.addAll(List.of(new int[] {-i, i + 5}, new int[] {-(i + 1), -(i + 5)}));
                if (i < first + 4) {
                    out.add(new int[] {-(i + 5), i + 6});
                }
            }
        }
        for (int[] edge : scopes(9 * n / 2, 2, n, rng)) {
            IntStream.rangeClosed(1, 5)
                    .forEach(colour -> out.add(new int[] {-(9 * edge[0] - 9 + colour), -(9 * edge[1] - 9 + colour)}));
        }
    }),
    /** With Sinz's counter. */
    VERTEX_COVER(Checkers::isVertexCover, (rng, out) -> {
        int n = 14 + rng.nextInt(5);
        int k = 55 * n / 100;
        out.addAll(scopes(2 * n, 2, n, rng));
        IntBinaryOperator sum = (i, j) -> n + (i - 1) * k + j;
        for (int i = 1; i <= n; i++) {
            out.add(new int[] {-i, sum.applyAsInt(i, 1)});
            for (int j = 1; i > 1 && j <= k; j++) {
                out.add(new int[] {-sum.applyAsInt(i - 1, j), sum.applyAsInt(i, j)});
                out.add(
                        j < k
                                ? new int[] {-i, -sum.applyAsInt(i - 1, j), sum.applyAsInt(i, j + 1)}
                                : new int[] {-i, -sum.applyAsInt(i - 1, k)});
            }
        }
    }),
    PEBBLING((real, formula) -> Checkers.isPebbling(formula), (rng, out) -> {
        int n = 20 + rng.nextInt(10);
        IntStream.rangeClosed(1, 4).forEach(source -> out.add(new int[] {2 * source - 1, 2 * source}));
        for (int v = 5; v <= n; v++) {
            int[] read = scopes(1, 2, v - 1, rng).get(0);
            for (int which = 0; which < 4; which++) {
                out.add(new int[] {which % 2 - 2 * read[0], which / 2 - 2 * read[1], 2 * v - 1, 2 * v});
            }
        }
        out.addAll(List.of(new int[] {-2 * n}, new int[] {1 - 2 * n}));
    });

    /** It is given the real formulas too. */
    @SuppressWarnings("ImmutableEnumChecker")
    final BiPredicate<List<Formula>, Formula> checker;

    @SuppressWarnings("ImmutableEnumChecker")
    private final BiConsumer<Rng, List<int[]>> encoder;

    Encoded(BiPredicate<List<Formula>, Formula> checker, BiConsumer<Rng, List<int[]>> encoder) {
        this.checker = checker;
        this.encoder = encoder;
    }

    /** So many distinct sets of this size, of the numbers from 1 to n. */
    private static List<int[]> scopes(int count, int size, int n, Rng rng) {
        return Stream.generate(() -> IntStream.generate(() -> 1 + rng.nextInt(n))
                        .distinct()
                        .limit(size)
                        .sorted()
                        .boxed()
                        .toList())
                .distinct()
                .limit(count)
                .map(scope -> scope.stream().mapToInt(Integer::intValue).toArray())
                .toList();
    }

    private static void atMostOne(int[] scope, List<int[]> out) {
        IntStream.of(scope)
                .forEach(a -> IntStream.of(scope).filter(b -> b > a).forEach(b -> out.add(new int[] {-a, -b})));
    }

    /** With variables and clauses shuffled. */
    List<Formula> formulas(int count) {
        return IntStream.range(0, count)
                .mapToObj(Rng::new)
                .map(rng -> {
                    List<int[]> clauses = new ArrayList<>();
                    encoder.accept(rng, clauses);
                    return Shuffle.of(CompactFormula.cleaned(Formula.of(1000, clauses)), rng);
                })
                .toList();
    }
}
