package dev.satstream.generators.structure;

import dev.satstream.core.Formula;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * The variable incidence graph: two variables are joined if a clause has both, and each clause has a total weight of 1
 * (Ansótegui, Giráldez-Cru and Levy). Nodes count from 0. Immutable.
 */
public final class VariableGraph {
    // Pairs grow with the square of the width, so a literal is joined only to so many that follow it.
    private static final int REACH = 32;
    private static final int CLUSTERING_SAMPLE = 200;

    final int[] starts;
    final int[] neighbours;
    final double[] weights;

    /** Takes the edges of a graph, each in one direction. */
    interface Edges {
        void add(int from, int to, double weight);
    }

    /** Asks for the edges twice. Those between the same nodes add up. */
    VariableGraph(int nodes, Consumer<Edges> source) {
        int[] next = new int[nodes + 1];
        source.accept((from, to, weight) -> next[from + 1]++);
        Arrays.parallelPrefix(next, Math::addExact);
        int[] targets = new int[next[nodes]];
        double[] values = new double[targets.length];
        source.accept((from, to, weight) -> {
            targets[next[from]] = to;
            values[next[from]++] = weight;
        });
        starts = new int[nodes + 1];
        int[] placeOf = new int[nodes];
        Arrays.fill(placeOf, -1);
        int size = 0;
        for (int node = 0, e = 0; node < nodes; starts[++node] = size) {
            for (; e < next[node]; e++) {
                if (placeOf[targets[e]] >= starts[node]) {
                    values[placeOf[targets[e]]] += values[e];
                } else {
                    placeOf[targets[e]] = size;
                    targets[size] = targets[e];
                    values[size++] = values[e];
                }
            }
        }
        neighbours = Arrays.copyOf(targets, size);
        weights = Arrays.copyOf(values, size);
    }

    /** No clause may name a variable twice. */
    public static VariableGraph of(Formula formula) {
        return new VariableGraph(formula.variables(), edges -> {
            for (int c = 0; c < formula.clauses(); c++) {
                int reach = Math.min(REACH, formula.width(c) - 1);
                double pairs = reach * (formula.width(c) - (reach + 1) / 2.0);
                for (int p = formula.start(c); p < formula.end(c); p++) {
                    for (int q = p + 1; q < Math.min(formula.end(c), p + 1 + reach); q++) {
                        int a = Math.abs(formula.literal(p)) - 1;
                        int b = Math.abs(formula.literal(q)) - 1;
                        edges.add(a, b, 1 / pairs);
                        edges.add(b, a, 1 / pairs);
                    }
                }
            }
        });
    }

    public int nodes() {
        return starts.length - 1;
    }

    public int degree(int node) {
        return starts[node + 1] - starts[node];
    }

    public IntStream neighbours(int node) {
        return Arrays.stream(neighbours, starts[node], starts[node + 1]);
    }

    /** How many of a node's neighbours have this mark. */
    public int markedNeighbours(int node, int[] marks, int mark) {
        int count = 0;
        for (int e = starts[node]; e < starts[node + 1]; e++) {
            count += marks[neighbours[e]] == mark ? 1 : 0;
        }
        return count;
    }

    double strength(int node) {
        return Arrays.stream(weights, starts[node], starts[node + 1]).sum();
    }

    /** The mean share of a node's pairs of neighbours that are joined too, over evenly spaced nodes. */
    public double clustering() {
        int[] neighbourOf = new int[nodes()];
        Arrays.fill(neighbourOf, -1);
        return IntStream.iterate(0, node -> node < nodes(), node -> node + 1 + nodes() / CLUSTERING_SAMPLE)
                .mapToDouble(node -> {
                    neighbours(node).forEach(other -> neighbourOf[other] = node);
                    long joined = neighbours(node)
                            .mapToLong(other -> markedNeighbours(other, neighbourOf, node))
                            .sum();
                    return joined / Math.max(1, degree(node) * (degree(node) - 1.0));
                })
                .average()
                .orElse(0);
    }
}
