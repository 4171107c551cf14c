package dev.satstream.generators.shapes;

import dev.satstream.core.Rng;
import java.util.stream.IntStream;

/** Draws variables in proportion to skewed weights in constant time, by Walker's alias method. */
final class AliasSampler {
    private final float[] keep;
    private final int[] alias;

    AliasSampler(int variables, double[] skew, Rng rng) {
        keep = new float[variables];
        alias = new int[variables];
        // Each variable gets its own quantile, so that every formula has the whole range of weights.
        int[] rank = IntStream.range(0, variables).toArray();
        rng.shuffle(rank);
        double offset = rng.nextDouble();
        double total = 0;
        for (int v = 0; v < variables; v++) {
            keep[v] = (float) skew[Math.min(skew.length - 1, (int) ((rank[v] + offset) / variables * skew.length))];
            total += keep[v];
        }
        // Light variables stack up from the front of the array, heavy ones from the back.
        int light = 0;
        int heavy = variables;
        for (int v = 0; v < variables; v++) {
            keep[v] = (float) (keep[v] * (variables / total));
            alias[v] = v;
            rank[keep[v] < 1 ? light++ : --heavy] = v;
        }
        while (light > 0 && heavy < variables) {
            int small = rank[--light];
            int large = rank[heavy];
            alias[small] = large;
            keep[large] -= 1 - keep[small];
            if (keep[large] < 1) {
                heavy++;
                rank[light++] = large;
            }
        }
    }

    /** Turns a uniform variable, counted from 0, into a weighted one. */
    int redirect(int uniform, Rng rng) {
        return rng.nextDouble() < keep[uniform] ? uniform : alias[uniform];
    }
}
