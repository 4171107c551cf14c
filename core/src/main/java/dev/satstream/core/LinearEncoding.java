package dev.satstream.core;

import java.util.Arrays;

/**
 * A formula as the binary feasibility problem Ax ≥ b, or Ax − s = b with slack s.
 *
 * <p>Row i of A has +1 for each positive literal of clause i and −1 for each negative one.
 */
public record LinearEncoding(Formula formula) {
    /** The entry of A for a clause and a variable, which counts from 1. */
    public int coefficient(int clause, int variable) {
        int sum = 0;
        for (int p = formula.start(clause); p < formula.end(clause); p++) {
            sum += Math.abs(formula.literal(p)) == variable ? Integer.signum(formula.literal(p)) : 0;
        }
        return sum;
    }

    /** The entry of b: one minus the number of negative literals. */
    public int bound(int clause) {
        int bound = 1;
        for (int p = formula.start(clause); p < formula.end(clause); p++) {
            bound -= formula.literal(p) < 0 ? 1 : 0;
        }
        return bound;
    }

    /** Ax − b: for each clause its true literals beyond the first, or −1 if it is violated. */
    public int[] slack(Assignment x) {
        int[] slack = new int[formula.clauses()];
        Arrays.setAll(slack, clause -> formula.trueLiterals(clause, x) - 1);
        return slack;
    }
}
