package dev.satstream.generators.encoding;

import dev.satstream.core.Rng;
import java.util.HashSet;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Random graphs, and the clauses that several of the tests' encoders share. */
final class Graphs {
    private Graphs() {}

    static BiPredicate<Integer, Integer> graph(int n, double density, Rng rng) {
        boolean[][] edges = new boolean[n][n];
        Cnf.pairs(n, (u, v) -> edges[u][v] = rng.nextDouble() < density);
        return (u, v) -> edges[u][v] || edges[v][u];
    }

    static void eachEdge(int n, BiPredicate<Integer, Integer> edges, BiConsumer<Integer, Integer> body) {
        Cnf.pairs(n, (u, v) -> {
            if (edges.test(u, v)) {
                body.accept(u, v);
            }
        });
    }

    static Cnf colouring(int n, int vertexStep, int colourStep, BiPredicate<Integer, Integer> edges) {
        Cnf cnf = new Cnf(3 * n);
        Cnf.each(n, u -> cnf.atLeastOne(3, c -> u * vertexStep + c * colourStep + 1));
        Cnf.each(n, u -> cnf.atMostOne(3, c -> u * vertexStep + c * colourStep + 1));
        eachEdge(
                n,
                edges,
                (u, v) -> Cnf.each(
                        3, c -> cnf.add(-u * vertexStep - c * colourStep - 1, -v * vertexStep - c * colourStep - 1)));
        return cnf;
    }

    /** The first n variables are a set, which k rows of picks in rising order allow no more than k members. */
    static Cnf smallSet(int n, int k) {
        Cnf cnf = new Cnf(n + k * n);
        Cnf.each(k, i -> cnf.atMostOne(n, u -> n + i * n + u + 1));
        Cnf.pairs(k, (i, j) -> Cnf.pairs(n, (u, v) -> cnf.add(-n - i * n - v - 1, -n - j * n - u - 1)));
        Cnf.each(k, i -> Cnf.each(n, u -> cnf.add(-n - i * n - u - 1, u + 1)));
        Cnf.each(n, u -> cnf.atLeastOne(k + 1, i -> i == 0 ? -u - 1 : i * n + u + 1));
        return cnf;
    }

    static int setSize(Cnf cnf) {
        return IntStream.range(1, cnf.variables)
                .filter(n -> cnf.has(-n - 1, 1))
                .findFirst()
                .orElse(1);
    }

    /** The sets come in the order of their vertices, but for those that repeat an earlier one. */
    static boolean areNeighbourhoods(List<List<Integer>> sets, List<List<Integer>> chosen, int n) {
        int u = chosen.size();
        int used = new HashSet<>(chosen).size();
        return u == n
                ? used == sets.size()
                : sets.subList(0, Math.min(sets.size(), used + 1)).stream()
                        .filter(set -> set.contains(u)
                                && IntStream.range(0, u)
                                        .allMatch(v ->
                                                set.contains(v) == chosen.get(v).contains(u)))
                        .anyMatch(set -> areNeighbourhoods(
                                sets,
                                Stream.concat(chosen.stream(), Stream.of(set)).toList(),
                                n));
    }
}
