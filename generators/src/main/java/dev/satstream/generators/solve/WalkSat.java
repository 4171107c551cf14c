package dev.satstream.generators.solve;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Occurrences;
import dev.satstream.core.Rng;
import java.time.Duration;

/** The local search of Selman, Kautz and Cohen. */
public final class WalkSat {
    private static final double NOISE = 0.3;
    private static final int FLIPS_PER_VARIABLE = 40;
    private static final int MAX_FLIPS = 2_000_000;
    // A flip visits every occurrence of a variable, and one variable may be in nearly all clauses. Random 3-SAT needs a
    // quarter of this.
    private static final long VISITS_PER_LITERAL = 400;
    // About a tenth of a second. It leaves small and dense formulas all their flips.
    private static final long FREE_VISITS = 50_000_000;
    private static final int FLIPS_BETWEEN_CLOCKS = 256;

    private final Formula formula;
    private final Occurrences occurrences;
    private final double noise;
    private final Rng rng;
    private final boolean[] values;
    private final int[] trueLiterals;
    private final int[] violated;
    private final int[] placeInViolated;
    private int violations;
    private long visits;

    private WalkSat(Formula formula, double noise) {
        this.formula = formula;
        this.noise = noise;
        occurrences = new Occurrences(formula);
        rng = new Rng(formula.fingerprint());
        Assignment start = Assignment.random(formula.variables(), rng);
        values = new boolean[formula.variables()];
        for (int v = 0; v < values.length; v++) {
            values[v] = start.satisfies(v + 1);
        }
        trueLiterals = new int[formula.clauses()];
        violated = new int[formula.clauses()];
        placeInViolated = new int[formula.clauses()];
        for (int c = 0; c < formula.clauses(); c++) {
            trueLiterals[c] = formula.trueLiterals(c, start);
            if (trueLiterals[c] == 0 && formula.width(c) > 0) {
                addViolated(c);
            }
        }
    }

    /** The assignment with the fewest violated clauses, within a budget that is linear in the formula; always the same for a formula. */
    public static Assignment best(Formula formula) {
        return new WalkSat(formula.normalized(), NOISE).search();
    }

    /**
     * The assignment at which it stops, which is a model if it finds one in time.
     *
     * @param noise the chance of a random flip, where each flip would break a clause
     */
    public static Assignment within(Formula formula, double noise, Duration time) {
        long start = System.nanoTime();
        WalkSat walk = new WalkSat(formula.normalized(), noise);
        while (walk.violations > 0 && System.nanoTime() - start < time.toNanos()) {
            for (int flips = 0; flips < FLIPS_BETWEEN_CLOCKS && walk.violations > 0; flips++) {
                walk.flip();
            }
        }
        return Assignment.of(walk.values);
    }

    /** Flips a variable of a violated clause, and returns the literal that has become true. */
    private int flip() {
        int literal = choose(violated[rng.nextInt(violations)]);
        makeTrue(literal);
        return literal;
    }

    private Assignment search() {
        int[] flipped = new int[(int) Math.min(MAX_FLIPS, (long) FLIPS_PER_VARIABLE * formula.variables())];
        int flips = 0;
        int fewest = violations;
        int bestAt = 0;
        while (violations > 0
                && flips < flipped.length
                && visits < FREE_VISITS + VISITS_PER_LITERAL * formula.literals()) {
            flipped[flips++] = flip();
            if (violations < fewest) {
                fewest = violations;
                bestAt = flips;
            }
        }
        // Undoing the flips since the best state is cheaper than copying the state at each improvement.
        while (flips > bestAt) {
            values[Math.abs(flipped[--flips]) - 1] ^= true;
        }
        return Assignment.of(values);
    }

    private int choose(int clause) {
        int best = 0;
        int fewestBroken = Integer.MAX_VALUE;
        int width = formula.width(clause);
        int first = rng.nextInt(width);
        for (int i = 0; i < width && fewestBroken > 0; i++) {
            int literal = formula.literal(formula.start(clause) + (first + i) % width);
            int broken = 0;
            countVisits(-literal);
            for (int o = occurrences.start(-literal); o < occurrences.end(-literal); o++) {
                broken += trueLiterals[occurrences.clause(o)] == 1 ? 1 : 0;
            }
            if (broken < fewestBroken) {
                fewestBroken = broken;
                best = literal;
            }
        }
        return fewestBroken > 0 && rng.nextDouble() < noise ? formula.literal(formula.start(clause) + first) : best;
    }

    private void countVisits(int literal) {
        visits += 1 + occurrences.end(literal) - occurrences.start(literal);
    }

    private void makeTrue(int literal) {
        countVisits(literal);
        countVisits(-literal);
        values[Math.abs(literal) - 1] = literal > 0;
        for (int o = occurrences.start(literal); o < occurrences.end(literal); o++) {
            int clause = occurrences.clause(o);
            if (trueLiterals[clause]++ == 0) {
                int last = violated[--violations];
                violated[placeInViolated[clause]] = last;
                placeInViolated[last] = placeInViolated[clause];
            }
        }
        for (int o = occurrences.start(-literal); o < occurrences.end(-literal); o++) {
            if (--trueLiterals[occurrences.clause(o)] == 0) {
                addViolated(occurrences.clause(o));
            }
        }
    }

    private void addViolated(int clause) {
        placeInViolated[clause] = violations;
        violated[violations++] = clause;
    }
}
