package dev.satstream.generators.encoding.draw;

import dev.satstream.core.Rng;
import dev.satstream.generators.encoding.encoder.Relation;

/**
 * Draws the values of one side of a relation so that they get the benchmark's degrees. Each value has a stub for each tuple that it
 * should be in, as in the configuration model. With no constraint on the degrees, or no stub left, the draws are uniform. Not thread-safe.
 */
final class Stubs {
    private final int values;
    private final int[] stubs;
    // Stubs that were used are struck out only when they come up again.
    private final int[] used;
    private int left;

    Stubs(Relation relation, int side, DataConstraints.Degrees required, int count, int[] sizes, Rng rng) {
        values = sizes[relation.domains().get(side)];
        used = new int[values];
        stubs = new int[required.spread().isEmpty() ? 0 : count * relation.width(side)];
        if (stubs.length > 0) {
            double deviation = DataConstraints.deviation(relation, side, count, sizes);
            double[] degrees = new double[values];
            double sum = 0;
            for (int value = 0; value < values; value++) {
                double distance =
                        required.spread().get(rng.nextInt(required.spread().size()));
                degrees[value] = Math.max(
                        required.neverZero() ? 1 : 0.01, stubs.length / (double) values + deviation * distance);
                sum += degrees[value];
            }
            double reached = 0;
            for (int value = 0; value < values; value++) {
                reached += degrees[value] / sum * stubs.length;
                while (left < Math.min(stubs.length, Math.round(reached))) {
                    stubs[left++] = value;
                }
            }
        }
    }

    boolean isUniform() {
        return left == 0;
    }

    int draw(Rng rng) {
        while (left > 0) {
            int place = rng.nextInt(left);
            if (used[stubs[place]] == 0) {
                return stubs[place];
            }
            used[stubs[place]]--;
            stubs[place] = stubs[--left];
        }
        return rng.nextInt(values);
    }

    void use(int value) {
        used[value]++;
    }

    void giveBack(int value) {
        if (used[value] > 0) {
            used[value]--;
        } else if (left < stubs.length) {
            stubs[left++] = value;
        }
    }

    void discard() {
        left = 0;
    }
}
