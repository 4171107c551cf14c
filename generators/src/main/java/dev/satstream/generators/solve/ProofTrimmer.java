package dev.satstream.generators.solve;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/**
 * Finds the lemmas and clauses that a refutation needs. It derives each lemma by unit propagation, notes the clauses that
 * took part, and then follows those notes back from the empty clause. For one proof.
 */
final class ProofTrimmer {
    private static final int NONE = -1;

    private final Formula formula;
    // The formula's clauses and then the lemmas. The first two literals of each are watched.
    private final List<int[]> clauses = new ArrayList<>();
    // For each lemma, the clauses that derive it.
    private final List<int[]> antecedents = new ArrayList<>();
    private final Watches watches;
    // Indexed by a literal's slot.
    private final boolean[] isTrue;
    private final int[] reasons;
    private final boolean[] seen;
    private final int[] trail;
    private final int[] involved;
    private int assigned;
    private int propagated;

    /** No clause may name a variable twice. */
    ProofTrimmer(Formula formula) {
        this.formula = formula;
        watches = new Watches(formula.occurrences());
        isTrue = new boolean[2 * formula.variables()];
        reasons = new int[formula.variables() + 1];
        seen = new boolean[reasons.length];
        trail = new int[formula.variables()];
        involved = new int[trail.length + 1];
    }

    TrimmedProof trim(List<int[]> lemmas) {
        BitSet needed = needed(lemmas);
        int given = formula.clauses();
        List<int[]> kept = Stream.concat(
                        needed.stream().filter(c -> c >= given).mapToObj(clauses::get), Stream.of(new int[0]))
                .toList();
        return new TrimmedProof(Formula.of(formula.variables(), kept), needed.get(0, given));
    }

    /** The core of {@link #trim} alone. */
    BitSet core(List<int[]> lemmas) {
        return needed(lemmas).get(0, formula.clauses());
    }

    /** Places in {@link #clauses}. */
    private BitSet needed(List<int[]> lemmas) {
        int conflict = NONE;
        for (int c = 0; c < formula.clauses() && conflict == NONE; c++) {
            conflict = add(formula.clause(c));
        }
        int given = clauses.size();
        for (int i = 0; i < lemmas.size() && conflict == NONE; i++) {
            conflict = derive(lemmas.get(i)) ? add(lemmas.get(i).clone()) : NONE;
        }
        if (conflict == NONE) {
            throw new BadInputException("the proof does not refute the formula");
        }
        BitSet needed = new BitSet();
        mark(involvedIn(conflict), needed);
        for (int c = needed.length() - 1; c >= given; c = needed.previousSetBit(c - 1)) {
            mark(antecedents.get(c - given), needed);
        }
        return needed;
    }

    private static void mark(int[] indices, BitSet needed) {
        for (int index : indices) {
            needed.set(index);
        }
    }

    /** False if the lemma is of no use: it is satisfied for good, or it does not follow. */
    private boolean derive(int[] lemma) {
        for (int literal : lemma) {
            if (holds(literal)) {
                return false;
            }
        }
        int level = assigned;
        for (int literal : lemma) {
            if (!holds(-literal)) {
                assign(-literal, NONE);
            }
        }
        int conflict = propagate();
        if (conflict != NONE) {
            antecedents.add(involvedIn(conflict));
        }
        while (assigned > level) {
            isTrue[Formula.slot(trail[--assigned])] = false;
        }
        propagated = level;
        return conflict != NONE;
    }

    /** Adds a clause at the top level; returns a false clause, or NONE. */
    private int add(int[] clause) {
        int index = clauses.size();
        clauses.add(clause);
        int open = 0;
        for (int p = 0; p < clause.length; p++) {
            if (!holds(-clause[p])) {
                swap(clause, open++, p);
            }
        }
        if (open == 0) {
            return index;
        }
        if (open > 1) {
            watch(clause[0], index);
            watch(clause[1], index);
        } else if (!holds(clause[0])) {
            assign(clause[0], index);
        }
        return propagate();
    }

    private int propagate() {
        while (propagated < assigned) {
            int falsified = -trail[propagated++];
            int slot = Formula.slot(falsified);
            for (int w = watches.count(slot) - 1; w >= 0; w--) {
                int index = watches.get(slot, w);
                int[] clause = clauses.get(index);
                swap(clause, clause[0] == falsified ? 0 : 1, 1);
                if (holds(clause[0])) {
                    continue;
                }
                if (moveWatch(clause, index)) {
                    watches.remove(slot, w);
                } else if (holds(-clause[0])) {
                    return index;
                } else {
                    assign(clause[0], index);
                }
            }
        }
        return NONE;
    }

    private boolean moveWatch(int[] clause, int index) {
        for (int p = 2; p < clause.length; p++) {
            if (!holds(-clause[p])) {
                swap(clause, 1, p);
                watch(clause[1], index);
                return true;
            }
        }
        return false;
    }

    /** A false clause, and the reasons that made it so. */
    private int[] involvedIn(int conflict) {
        int count = 0;
        involved[count++] = see(conflict);
        for (int i = assigned - 1; i >= 0; i--) {
            int variable = Math.abs(trail[i]);
            if (seen[variable] && reasons[variable] != NONE) {
                involved[count++] = see(reasons[variable]);
            }
            seen[variable] = false;
        }
        return Arrays.copyOf(involved, count);
    }

    /** Marks the variables of a clause, and returns its index. */
    private int see(int index) {
        for (int literal : clauses.get(index)) {
            seen[Math.abs(literal)] = true;
        }
        return index;
    }

    private boolean holds(int literal) {
        return isTrue[Formula.slot(literal)];
    }

    private void assign(int literal, int reason) {
        isTrue[Formula.slot(literal)] = true;
        reasons[Math.abs(literal)] = reason;
        trail[assigned++] = literal;
    }

    private void watch(int literal, int index) {
        watches.add(Formula.slot(literal), index);
    }

    private static void swap(int[] clause, int first, int second) {
        int held = clause[first];
        clause[first] = clause[second];
        clause[second] = held;
    }
}
