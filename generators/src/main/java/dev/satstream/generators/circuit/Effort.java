package dev.satstream.generators.circuit;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Rng;

/**
 * How hard a miter is made.
 *
 * @param rewriting from 1 up, which gives more and larger windows
 * @param bugs the bug is the one of so many that the fewest inputs reveal, or the most if the number is negative
 */
record Effort(int rewriting, int bugs) {
    static final int MAX_REWRITING = 12;
    static final int MAX_BUGS = 64;
    /** For a design, which has no miters to be matched. */
    static final Effort USUAL = new Effort(4, MAX_BUGS);
    // From this level on, every gate is the root of a window or lies in one.
    private static final int EVERYWHERE = 4;

    Effort {
        BadInputException.require(
                rewriting >= 1 && rewriting <= MAX_REWRITING && bugs != 0 && Math.abs(bugs) <= MAX_BUGS,
                "the effort is out of range");
    }

    boolean rewrites(Rng rng) {
        return rng.nextInt(1 << Math.max(0, EVERYWHERE - rewriting)) == 0;
    }

    int maxLeaves() {
        return Math.max(EVERYWHERE, rewriting) + Window.MAX_LEAVES - MAX_REWRITING - 2;
    }

    /** How many gates a window may take in although others read them too. */
    int sharedGates(Rng rng) {
        return (rewriting - 1 + rng.nextInt(EVERYWHERE)) / (2 * EVERYWHERE - 2);
    }
}
