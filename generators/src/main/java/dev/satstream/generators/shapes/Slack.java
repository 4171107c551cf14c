package dev.satstream.generators.shapes;

import dev.satstream.core.Rng;
import dev.satstream.producer.generate.SlackPreset;
import java.util.stream.IntStream;

/** Draws how many literals of a planted clause are true. */
final class Slack {

    private static final int TRIES = 64;
    // From this width on, q is 1 to within rounding.
    private static final double[] QUIET_CHANCE =
            IntStream.range(0, 60).mapToDouble(Slack::quietChance).toArray();

    private Slack() {}

    static int trueLiterals(SlackPreset preset, int width, int targetSlack, Rng rng) {
        if (preset == SlackPreset.TARGET) {
            return Math.max(0, targetSlack) + 1;
        }
        double chance = preset == SlackPreset.QUIET && width < QUIET_CHANCE.length ? QUIET_CHANCE[width] : 0.5;
        for (int tries = 0; tries < TRIES && chance > 0; tries++) {
            int count = 0;
            for (int i = 0; i < width; i++) {
                if (rng.nextDouble() < chance) {
                    count++;
                }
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
