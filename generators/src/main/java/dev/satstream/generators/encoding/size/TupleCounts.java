package dev.satstream.generators.encoding.size;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.generators.encoding.draw.DataConstraints;
import dev.satstream.generators.encoding.encoder.InstanceSize;
import dev.satstream.generators.encoding.encoder.Relation;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * How the number of a relation's tuples follows the sizes. It is a weighted regression on their logarithms, of the log-odds of a
 * tuple or of the logarithm of the count, whichever fits better. The first suits dense data, and the second sparse data.
 */
public final class TupleCounts {
    // Keeps the fit defined where sizes are constant or move together.
    private static final double RIDGE = 1e-4;

    private final Relation relation;
    private final boolean byOdds;
    private final double[] centre;
    private final double[] weights;
    /** As {@link DataConstraints#noise}. */
    public final double noise;

    private TupleCounts(Relation relation, int place, List<InstanceSize> seen, boolean byOdds) {
        this.relation = relation;
        this.byOdds = byOdds;
        centre = IntStream.range(0, seen.get(0).domains().size())
                .mapToDouble(d -> seen.stream()
                        .mapToDouble(one -> Math.log(one.domains().get(d)))
                        .average()
                        .orElseThrow())
                .toArray();
        int terms = centre.length + 1;
        double[][] equations = new double[terms][terms + 1];
        for (InstanceSize one : seen) {
            double space = relation.space(one.sizes());
            double count = Math.min(space - 0.5, Math.max(0.5, one.tuples().get(place)));
            double weight = byOdds ? count * (1 - count / space) : count / (1 - count / space);
            double[] row = Arrays.copyOf(terms(one.sizes()), terms + 1);
            row[terms] = Math.log(byOdds ? count / (space - count) : count);
            for (int i = 0; i < terms; i++) {
                for (int j = 0; j <= terms; j++) {
                    equations[i][j] += weight * (row[i] * row[j] + (i == j && i > 0 ? RIDGE : 0));
                }
            }
        }
        weights = solve(equations);
        double squares = seen.stream()
                .mapToDouble(one -> Math.pow(
                        (one.tuples().get(place) - mean(one.sizes()))
                                / deviation(relation, mean(one.sizes()), one.sizes()),
                        2))
                .sum();
        noise = Math.sqrt(squares / Math.max(1, seen.size() - terms));
    }

    public static TupleCounts of(Relation relation, int place, List<InstanceSize> seen) {
        TupleCounts byOdds = new TupleCounts(relation, place, seen, true);
        TupleCounts byCount = new TupleCounts(relation, place, seen, false);
        // Odds can never leave the possible range, so they win unless they are clearly worse.
        return byCount.noise < byOdds.noise / 2 ? byCount : byOdds;
    }

    private double[] terms(int[] sizes) {
        return DoubleStream.concat(
                        DoubleStream.of(1),
                        IntStream.range(0, sizes.length).mapToDouble(d -> Math.log(sizes[d]) - centre[d]))
                .toArray();
    }

    double mean(int[] sizes) {
        double[] terms = terms(sizes);
        double value = Math.exp(IntStream.range(0, terms.length)
                .mapToDouble(i -> weights[i] * terms[i])
                .sum());
        return byOdds ? relation.space(sizes) * value / (1 + value) : Math.min(value, relation.space(sizes));
    }

    /** The standard deviation of the count, if each tuple were tossed for. */
    static double deviation(Relation relation, double mean, int[] sizes) {
        return Math.sqrt(Math.max(0.25, mean * (1 - mean / relation.space(sizes))));
    }

    /** A count around the mean that the constraints allow. */
    static int draw(Relation relation, DataConstraints required, double mean, int[] sizes, Rng rng) {
        double normal = (rng.nextNoise() + rng.nextNoise() + rng.nextNoise() + rng.nextNoise()) / 2.0;
        return allowed(relation, required, mean + required.noise() * deviation(relation, mean, sizes) * normal, sizes);
    }

    /** The nearest count that is possible, and that equal degrees can give where they must be equal. */
    static int allowed(Relation relation, DataConstraints required, double count, int[] sizes) {
        int[] sides = relation.sides();
        int unit = 1;
        for (int s = 0; s < sides.length; s++) {
            int values = sizes[relation.domains().get(sides[s])];
            int width = relation.width(sides[s]);
            unit = required.degrees().get(s).areEqual()
                    ? Math.max(unit, values % width == 0 ? values / width : values)
                    : unit;
        }
        double least = required.connected() ? sizes[relation.domains().get(0)] - 1 : 0;
        return (int) Math.min(
                Formula.MAX_CLAUSES, Math.min(relation.space(sizes), Math.max(least, Math.rint(count / unit) * unit)));
    }

    /** Gauss-Jordan elimination. The matrix is positive definite, so it needs no pivoting. */
    private static double[] solve(double[][] equations) {
        int n = equations.length;
        for (int pivot = 0; pivot < n; pivot++) {
            for (int row = 0; row < n; row++) {
                double factor = row == pivot ? 0 : equations[row][pivot] / equations[pivot][pivot];
                for (int column = 0; column <= n; column++) {
                    equations[row][column] -= factor * equations[pivot][column];
                }
            }
        }
        return IntStream.range(0, n)
                .mapToDouble(i -> equations[i][n] / equations[i][i])
                .toArray();
    }
}
