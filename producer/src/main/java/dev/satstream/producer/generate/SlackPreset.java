package dev.satstream.producer.generate;

import dev.satstream.core.Rng;
import java.util.stream.IntStream;

/** How many literals of a clause the planted assignment makes true. */
public enum SlackPreset {
    /** As in the benchmark: the paper's choice. */
    TARGET,
    /** Every satisfied sign pattern is equally likely, so the commoner sign of a variable hints at its value. */
    PLAIN,
    /** A pattern with t true literals has weight q^t, with q such that signs hint at nothing (Jia, Moore and Strain). */
    QUIET;

    private static final int TRIES = 64;
    // From this width on, q is 1 to within rounding.
    private static final double[] QUIET_CHANCE =
            IntStream.range(0, 60).mapToDouble(SlackPreset::quietChance).toArray();

    int trueLiterals(int width, int targetSlack, Rng rng) {
        if (this == TARGET) {
            return Math.max(0, targetSlack) + 1;
        }
        double chance = this == QUIET && width < QUIET_CHANCE.length ? QUIET_CHANCE[width] : 0.5;
        for (int tries = 0; tries < TRIES && chance > 0; tries++) {
            int count = 0;
            for (int i = 0; i < width; i++) {
                count += rng.nextDouble() < chance ? 1 : 0;
            }
            if (count > 0) {
                return count;
            }
        }
        return 1;
    }

    /** Half of the literals are true on average when (1 − q)(1 + q)^(w − 1) = 1; each is then drawn at q / (1 + q). */
    private static double quietChance(int width) {
        if (width <= 2) {
            return 0;
        }
        double low = 0.5;
        double high = 1;
        for (int i = 0; i < 50; i++) {
            double q = (low + high) / 2;
            if ((1 - q) * StrictMath.pow(1 + q, width - 1) > 1) {
                low = q;
            } else {
                high = q;
            }
        }
        return low / (1 + low);
    }
}
