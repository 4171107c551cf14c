package dev.satstream.generators.recipes;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import java.util.BitSet;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The popularity-similarity model (Giráldez-Cru and Levy, 2017), in G4SATBench's ranges. Variables and clauses have random
 * radii and angles. A variable is in a clause with a chance in proportion to d^(−1 / T), up to 1, where d is the variable's radius to
 * the power β, times the clause's radius, times the angle between them.
 */
final class PopularitySimilarity {
    private static final int LEAST_WIDTH = 3;

    private PopularitySimilarity() {}

    static Formula draw(int n, Rng rng) {
        int meanWidth = 4 + rng.nextInt(2);
        int m = (int) ((6 + 2 * rng.nextDouble()) * n);
        double[] weights = weights(n, m, rng);
        BitSet edges = new BitSet();
        for (int j = 0; j < m; j++) {
            choose(weights, j * n, (j + 1) * n, LEAST_WIDTH, edges, rng);
        }
        // The further literals are shared out over the whole formula, so clauses near the centre get most of them.
        choose(weights, 0, m * n, (meanWidth - LEAST_WIDTH) * m, edges, rng);
        return Recipe.withoutRepeats(
                n,
                IntStream.range(0, m)
                        .mapToObj(j -> UniformClauses.withRandomSigns(
                                edges.get(j * n, (j + 1) * n).stream().map(i -> i + 1), rng))
                        .toList());
    }

    /** d^(−1 / T) for each clause and variable. Variables are numbered by their angles. */
    private static double[] weights(int n, int m, Rng rng) {
        double beta = rng.nextDouble();
        double temperature = 0.75 + 0.75 * rng.nextDouble();
        double[] angles =
                DoubleStream.generate(rng::nextDouble).limit(n).sorted().toArray();
        double[] radii = DoubleStream.generate(() -> StrictMath.pow(1 - rng.nextDouble(), beta))
                .limit(n)
                .toArray();
        double[] weights = new double[m * n];
        for (int j = 0; j < m; j++) {
            double angle = rng.nextDouble();
            double radius = 1 - rng.nextDouble();
            for (int i = 0; i < n; i++) {
                double between = 0.5 - Math.abs(0.5 - Math.abs(angle - angles[i]));
                weights[j * n + i] = StrictMath.pow(radii[i] * radius * between, -1 / temperature);
            }
        }
        return weights;
    }

    /** Adds so many edges from a range. Those whose chance would be above 1 are certain, which raises the chances of the others. */
    private static void choose(double[] weights, int from, int to, int count, BitSet edges, Rng rng) {
        int left = count;
        double scale;
        int[] certain;
        do {
            double factor = left
                    / IntStream.range(from, to)
                            .filter(e -> !edges.get(e))
                            .mapToDouble(e -> weights[e])
                            .sum();
            certain = IntStream.range(from, to)
                    .filter(e -> !edges.get(e) && factor * weights[e] >= 1)
                    .toArray();
            IntStream.of(certain).forEach(edges::set);
            left -= certain.length;
            scale = factor;
        } while (certain.length > 0);
        while (left > 0) {
            int edge = from + rng.nextInt(to - from);
            if (!edges.get(edge) && rng.nextDouble() < scale * weights[edge]) {
                edges.set(edge);
                left--;
            }
        }
    }
}
