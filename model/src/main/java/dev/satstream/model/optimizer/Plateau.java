package dev.satstream.model.optimizer;

import org.jspecify.annotations.Nullable;

/**
 * How long the score on {@code valid} has failed to improve. A replay checks it after each epoch, and a live run at each
 * evaluation.
 *
 * @param best null before the first check
 * @param stale checks since the best one
 * @param factor on the learning rate
 * @param epoch the last epoch that was checked
 */
public record Plateau(@Nullable Double best, int stale, double factor, int epoch) {
    public static final Plateau START = new Plateau(null, 0, 1, 0);

    // The paper's ReduceLROnPlateau: the rate is halved once more than five checks in a row have brought nothing.
    private static final int PATIENCE = 5;
    private static final double FACTOR = 0.5;

    public Plateau after(double score, int checkedEpoch) {
        if (best == null || score > best) {
            return new Plateau(score, 0, factor, checkedEpoch);
        }
        return new Plateau(best, stale + 1, (stale + 1) % (PATIENCE + 1) == 0 ? factor * FACTOR : factor, checkedEpoch);
    }

    public boolean shouldStopEarly(int patience) {
        return patience > 0 && stale >= patience;
    }
}
