package dev.satstream.generators.recipes;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.generators.structure.UnionFind;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;

/**
 * Problems on random graphs, in the encodings that G4SATBench takes from CNFgen (Lauria and others). Each picks k vertices in
 * rising order, with a row of variables for each pick. The edges are so dense that one solution is expected.
 */
final class GraphProblems {
    private final int vertices;
    private final int picks;
    // The variables that come before the rows.
    private final int offset;
    private final List<int[]> clauses = new ArrayList<>();

    private GraphProblems(int vertices, int picks, int offset) {
        this.vertices = vertices;
        this.picks = picks;
        this.offset = offset;
    }

    /** As the other two, it gives a formula with no clauses if the graph that was drawn is not connected. */
    static Formula clique(int vertices, int k, Rng rng) {
        boolean[][] edges = graph(vertices, cliqueDensity(vertices, k), rng);
        GraphProblems problem = new GraphProblems(vertices, k, 0);
        for (int row = 0; row < k; row++) {
            int own = row;
            problem.clauses.add(
                    IntStream.range(0, vertices).map(u -> problem.pick(own, u)).toArray());
        }
        problem.forbidInLaterRows(Integer::equals);
        problem.orderPicks();
        problem.forbidInLaterRows((u, w) -> u < w && !edges[u][w]);
        return problem.formula(edges);
    }

    static Formula dominatingSet(int vertices, int k, Rng rng) {
        double density = 1 - StrictMath.pow(1 - StrictMath.pow(binomial(vertices, k), -1.0 / (vertices - k)), 1.0 / k);
        boolean[][] edges = graph(vertices, density, rng);
        GraphProblems problem = smallSet(vertices, k);
        IntStream.range(0, vertices)
                .forEach(u -> problem.clauses.add(IntStream.range(0, vertices)
                        .filter(w -> w == u || edges[u][w])
                        .map(w -> w + 1)
                        .toArray()));
        return problem.formula(edges);
    }

    /** What a cover leaves out is a clique of the complement. */
    static Formula vertexCover(int vertices, int k, Rng rng) {
        boolean[][] edges = graph(vertices, 1 - cliqueDensity(vertices, vertices - k), rng);
        GraphProblems problem = smallSet(vertices, k);
        problem.eachPair((u, w) -> u < w && edges[u][w], (u, w) -> new int[] {u + 1, w + 1});
        return problem.formula(edges);
    }

    /** The first variables say which vertices are in a set, and the rows allow it no more than k. */
    private static GraphProblems smallSet(int vertices, int k) {
        GraphProblems problem = new GraphProblems(vertices, k, vertices);
        problem.orderPicks();
        IntStream.range(0, k)
                .forEach(row -> IntStream.range(0, vertices)
                        .forEach(u -> problem.clauses.add(new int[] {-problem.pick(row, u), u + 1})));
        IntStream.range(0, vertices)
                .forEach(u -> problem.clauses.add(IntStream.concat(
                                IntStream.of(-u - 1), IntStream.range(0, k).map(row -> problem.pick(row, u)))
                        .toArray()));
        return problem;
    }

    private static double cliqueDensity(int vertices, int k) {
        return StrictMath.pow(binomial(vertices, k), -2.0 / (k * (k - 1)));
    }

    private static double binomial(int n, int k) {
        return IntStream.range(0, k).mapToDouble(i -> (n - i) / (i + 1.0)).reduce(1, (a, b) -> a * b);
    }

    private static boolean[][] graph(int vertices, double density, Rng rng) {
        boolean[][] edges = new boolean[vertices][vertices];
        for (int u = 0; u < vertices; u++) {
            for (int w = 0; w < u; w++) {
                edges[u][w] = rng.nextDouble() < density;
                edges[w][u] = edges[u][w];
            }
        }
        return edges;
    }

    private int pick(int row, int vertex) {
        return offset + row * vertices + vertex + 1;
    }

    /** A row picks one vertex at most, and none below that of an earlier row. */
    private void orderPicks() {
        IntStream.range(0, picks).forEach(row -> forbid(row, row, (u, w) -> u < w));
        forbidInLaterRows((u, w) -> u > w);
    }

    private void forbidInLaterRows(BiPredicate<Integer, Integer> pairs) {
        IntStream.range(0, picks)
                .forEach(row -> IntStream.range(row + 1, picks).forEach(later -> forbid(row, later, pairs)));
    }

    private void forbid(int row, int other, BiPredicate<Integer, Integer> pairs) {
        eachPair(pairs, (u, w) -> new int[] {-pick(row, u), -pick(other, w)});
    }

    private void eachPair(BiPredicate<Integer, Integer> pairs, BiFunction<Integer, Integer, int[]> clause) {
        for (int u = 0; u < vertices; u++) {
            for (int w = 0; w < vertices; w++) {
                if (pairs.test(u, w)) {
                    clauses.add(clause.apply(u, w));
                }
            }
        }
    }

    private Formula formula(boolean[][] edges) {
        UnionFind linked = new UnionFind(vertices);
        long joins = IntStream.range(0, vertices * vertices)
                .filter(e -> edges[e / vertices][e % vertices] && linked.join(e / vertices, e % vertices))
                .count();
        return Recipe.withoutRepeats(offset + picks * vertices, joins == vertices - 1 ? clauses : List.of());
    }
}
