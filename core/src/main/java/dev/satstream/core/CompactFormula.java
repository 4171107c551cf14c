package dev.satstream.core;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * A formula renumbered so that only the variables that occur are left, in their old order. Encoders often leave gaps in
 * their numbering, and neither statistics nor memory should depend on those.
 */
public final class CompactFormula {
    private final Formula formula;
    private final int declared;
    // The old number of each new variable, ascending.
    private final int[] original;

    private CompactFormula(Formula source) {
        declared = source.variables();
        BitSet used = occurring(source);
        original = new int[used.cardinality()];
        Arrays.setAll(original, place -> used.nextSetBit(place == 0 ? 0 : original[place - 1] + 1));
        if (original.length == declared) {
            formula = source;
            return;
        }
        int[] clauses = source.terminated();
        Arrays.setAll(
                clauses, p -> Integer.signum(clauses[p]) * (1 + Arrays.binarySearch(original, Math.abs(clauses[p]))));
        formula = Formula.of(original.length, clauses);
    }

    public static CompactFormula of(Formula formula) {
        return new CompactFormula(formula);
    }

    /** The instance over the variables that occur, with its planted assignment but without its certificate. */
    public static Instance of(Instance instance) {
        CompactFormula compact = of(instance.formula());
        return new Instance(
                compact.formula,
                instance.label(),
                null,
                instance.planted() == null ? null : compact.restrict(instance.planted()));
    }

    /** As {@link #of(Instance)}, and also without repeated literals and tautologies: the form that statistics are taken of. */
    public static Instance normalized(Instance instance) {
        // Compacted first, since normalizing allocates for each variable, and again, since it can drop a variable's
        // last occurrence.
        Instance compact = of(instance);
        return of(new Instance(compact.formula().normalized(), compact.label(), null, compact.planted()));
    }

    /** The formula as a network sees it: over the variables that occur, with no tautology, and with no literal or clause twice. */
    public static Formula cleaned(Formula formula) {
        return withoutRepeats(normalized(Instance.uncertified(formula, Label.SAT)))
                .formula();
    }

    /** A compact instance with one of each repeated clause. */
    public static Instance withoutRepeats(Instance compact) {
        return new Instance(ClauseTable.withoutRepeats(compact.formula()), compact.label(), null, compact.planted());
    }

    /** How many variables occur in a formula. */
    public static int usedVariables(Formula formula) {
        return occurring(formula).cardinality();
    }

    /** Has bit v set if variable v occurs. */
    public static BitSet occurring(Formula formula) {
        BitSet used = new BitSet();
        for (int p = 0; p < formula.literals(); p++) {
            used.set(Math.abs(formula.literal(p)));
        }
        return used;
    }

    public Formula formula() {
        return formula;
    }

    /** How many variables the original formula has. */
    public int declaredVariables() {
        return declared;
    }

    /** The number that a variable of the compact formula has in the original. */
    public int originalOf(int variable) {
        return original[variable - 1];
    }

    /** An assignment of the compact formula in the original numbering. Variables that do not occur are false. */
    public Assignment expand(Assignment compact) {
        boolean[] values = new boolean[declared];
        for (int v = 0; v < original.length; v++) {
            values[original[v] - 1] = compact.satisfies(v + 1);
        }
        return Assignment.of(values);
    }

    /** Clauses over the compact formula's variables, such as its lemmas, in the original numbering. */
    public Formula expand(Formula clauses) {
        return original.length == declared
                ? clauses
                : Formula.of(
                        declared,
                        IntStream.of(clauses.terminated())
                                .map(literal ->
                                        literal == 0 ? 0 : Integer.signum(literal) * original[Math.abs(literal) - 1])
                                .toArray());
    }

    private Assignment restrict(Assignment whole) {
        return Assignment.of(original.length, v -> whole.satisfies(original[v - 1]));
    }
}
