package dev.satstream.core.score;

/**
 * The rule for a clause's weight during a search, after the breakout method (Morris, 1993) and discrete Lagrangian search
 * (Shang and Wah, 1998). It grows while the clause is violated, and always decays towards 1.
 */
public final class Multipliers {
    // Both were tuned for the recurrent network, on formulas outside every test split: half or twice the growth solves
    // fewer.
    private static final float GROWTH = 0.6f;
    private static final float DECAY = 0.02f;

    private Multipliers() {}

    public static float next(float multiplier, boolean violated) {
        return multiplier + (DECAY * (1 - multiplier) + (violated ? GROWTH : 0));
    }
}
