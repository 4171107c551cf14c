package dev.satstream.core;

import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Clauses of a formula that are unsatisfiable by themselves: those that one proof uses. It need not be minimal. Immutable. */
public final class UnsatCore {
    private final Formula formula;
    private final BitSet clauses;

    private UnsatCore(Formula formula, BitSet clauses) {
        this.formula = formula;
        this.clauses = clauses;
    }

    /** From the clauses' places in the formula, counted from 0. */
    public static UnsatCore of(Formula formula, IntStream clauses) {
        BitSet chosen = new BitSet();
        clauses.forEach(clause -> {
            if (clause < 0 || clause >= formula.clauses()) {
                throw new BadInputException("the core names clause " + clause + " of " + formula.clauses());
            }
            chosen.set(clause);
        });
        return new UnsatCore(formula, chosen);
    }

    /** The places of its clauses, ascending. */
    public int[] clauses() {
        return clauses.stream().toArray();
    }

    /** Has bit v set if variable v occurs in it. */
    public BitSet variables() {
        BitSet variables = new BitSet();
        for (int c = clauses.nextSetBit(0); c >= 0; c = clauses.nextSetBit(c + 1)) {
            for (int p = formula.start(c); p < formula.end(c); p++) {
                variables.set(Math.abs(formula.literal(p)));
            }
        }
        return variables;
    }

    /** The whole formula. */
    public Formula formula() {
        return formula;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof UnsatCore that && clauses.equals(that.clauses) && formula.equals(that.formula);
    }

    @Override
    public int hashCode() {
        return clauses.hashCode();
    }
}
