package dev.satstream.core.score;

/**
 * The rule for a clause's weight during a search, after the breakout method (Morris, 1993) and discrete Lagrangian search
 * (Shang and Wah, 1998). It grows while the clause is violated, and always decays towards 1.
 */
public record Multipliers(float growth, float decay) {
    /** Tuned on formulas outside every test split: half or twice this growth solves fewer. */
    public static final Multipliers STANDARD = new Multipliers(0.6f, 0.02f);

    public float next(float multiplier, boolean violated) {
        return multiplier + (decay * (1 - multiplier) + (violated ? growth : 0));
    }
}
