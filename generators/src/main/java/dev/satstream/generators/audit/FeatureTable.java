package dev.satstream.generators.audit;

import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The cheap features of some formulas, and what a classifier can make of them. */
final class FeatureTable {
    private static final int ROUNDS = 400;
    private static final double RATE = 0.5;
    private static final double RIDGE = 1e-3;

    private final double[][] rows;
    private final boolean[] positive;

    /** The classes are the labels. */
    FeatureTable(List<Instance> instances) {
        this(
                instances.parallelStream()
                        .map(instance -> Feature.all(instance.formula()))
                        .toArray(double[][]::new),
                i -> instances.get(i).label() == Label.SAT);
    }

    FeatureTable(double[][] rows, IntPredicate isPositive) {
        this.rows = rows;
        positive = new boolean[rows.length];
        for (int i = 0; i < positive.length; i++) {
            positive[i] = isPositive.test(i);
        }
    }

    /** Fits a logistic regression to standardised features; the result has the sign of the class. */
    ToDoubleFunction<double[]> fit() {
        int width = rows[0].length;
        double[] mean = new double[width];
        double[] scale = new double[width];
        Arrays.setAll(
                mean, j -> Stream.of(rows).mapToDouble(row -> row[j]).average().orElse(0));
        Arrays.setAll(
                scale,
                j -> 1e-3
                        + Math.sqrt(Stream.of(rows)
                                .mapToDouble(row -> Math.pow(row[j] - mean[j], 2))
                                .average()
                                .orElse(0)));
        double[] weights = new double[width + 1];
        ToDoubleFunction<double[]> logit = row -> {
            double sum = weights[width];
            for (int j = 0; j < width; j++) {
                sum += weights[j] * (row[j] - mean[j]) / scale[j];
            }
            return sum;
        };
        for (int round = 0; round < ROUNDS; round++) {
            double[] gradient = new double[width + 1];
            for (int i = 0; i < rows.length; i++) {
                double error =
                        (1 / (1 + Math.exp(-logit.applyAsDouble(rows[i]))) - (positive[i] ? 1 : 0)) / rows.length;
                for (int j = 0; j < width; j++) {
                    gradient[j] += error * (rows[i][j] - mean[j]) / scale[j];
                }
                gradient[width] += error;
            }
            Arrays.setAll(weights, j -> weights[j] - RATE * (gradient[j] + RIDGE * weights[j]));
        }
        return logit;
    }

    double accuracy(ToDoubleFunction<double[]> classifier) {
        return IntStream.range(0, rows.length)
                        .filter(i -> (classifier.applyAsDouble(rows[i]) > 0) == positive[i])
                        .count()
                / (double) rows.length;
    }

    /** The chance that a SAT formula has more of the feature than an UNSAT one; one half if a label is missing. */
    double auc(Feature feature) {
        double wins = 0;
        long pairs = 0;
        for (int a = 0; a < rows.length; a++) {
            for (int b = 0; positive[a] && b < rows.length; b++) {
                if (!positive[b]) {
                    wins += (1 + Math.signum(rows[a][feature.ordinal()] - rows[b][feature.ordinal()])) / 2;
                    pairs++;
                }
            }
        }
        return pairs == 0 ? 0.5 : wins / (double) pairs;
    }
}
