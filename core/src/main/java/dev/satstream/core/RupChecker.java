package dev.satstream.core;

import java.util.Arrays;
import java.util.Optional;

/** Checks a refutation with two watched literals a clause. It shares no code with the generators that it checks. */
final class RupChecker {
    private static final int NONE = -1;

    private final Formula formula;
    private final Formula lemmas;
    // Literals are slots, so that a negation is "^ 1". The first two of each stored clause are watched.
    private final int[] store;
    private final int[] starts;
    // Watch 2c + k is literal k of clause c; the watches of a slot form a linked list.
    private final int[] firstWatch;
    private final int[] nextWatch;
    private final boolean[] isTrue;
    private final int[] seenIn;
    private final int[] trail;
    private int stored;
    private int added;
    private int assigned;
    private int propagated;
    private boolean contradiction;

    RupChecker(Formula formula, Formula lemmas) {
        this.formula = formula;
        this.lemmas = lemmas;
        int variables = Math.max(formula.variables(), lemmas.variables());
        int clauses = formula.clauses() + lemmas.clauses();
        store = new int[formula.literals() + lemmas.literals()];
        starts = new int[clauses + 1];
        firstWatch = new int[2 * variables];
        nextWatch = new int[2 * clauses];
        isTrue = new boolean[2 * variables];
        seenIn = new int[2 * variables];
        trail = new int[variables];
        Arrays.fill(firstWatch, NONE);
    }

    Optional<String> flaw() {
        for (int c = 0; c < formula.clauses(); c++) {
            add(formula, c);
        }
        for (int c = 0; c < lemmas.clauses(); c++) {
            if (!follows(c)) {
                return Optional.of("lemma " + (c + 1) + " does not follow by unit propagation");
            }
            if (lemmas.width(c) == 0) {
                return Optional.empty();
            }
            add(lemmas, c);
        }
        return Optional.of("the proof does not end in the empty clause");
    }

    private boolean follows(int lemma) {
        int level = assigned;
        boolean conflict = contradiction;
        for (int p = lemmas.start(lemma); p < lemmas.end(lemma) && !conflict; p++) {
            conflict = !assume(Formula.slot(-lemmas.literal(p)));
        }
        conflict = conflict || !propagate();
        while (assigned > level) {
            isTrue[trail[--assigned]] = false;
        }
        propagated = level;
        return conflict;
    }

    /** Stores a clause without the literals that are false at the top level. */
    private void add(Formula source, int clause) {
        int start = starts[stored];
        int end = start;
        added++;
        for (int p = source.start(clause); p < source.end(clause); p++) {
            int slot = Formula.slot(source.literal(p));
            if (isTrue[slot] || seenIn[slot ^ 1] == added) {
                return;
            }
            if (!isTrue[slot ^ 1] && seenIn[slot] != added) {
                seenIn[slot] = added;
                store[end++] = slot;
            }
        }
        if (end - start < 2) {
            contradiction = contradiction || end == start || !assume(store[start]) || !propagate();
            return;
        }
        link(2 * stored, store[start]);
        link(2 * stored + 1, store[start + 1]);
        starts[++stored] = end;
    }

    private void link(int watch, int slot) {
        nextWatch[watch] = firstWatch[slot];
        firstWatch[slot] = watch;
    }

    /** Makes a literal true; false if it is already false. */
    private boolean assume(int slot) {
        if (!isTrue[slot] && !isTrue[slot ^ 1]) {
            isTrue[slot] = true;
            trail[assigned++] = slot;
        }
        return isTrue[slot];
    }

    /** Returns false on a conflict. */
    private boolean propagate() {
        boolean consistent = true;
        while (consistent && propagated < assigned) {
            int falsified = trail[propagated++] ^ 1;
            int watch = firstWatch[falsified];
            firstWatch[falsified] = NONE;
            while (watch != NONE) {
                int next = nextWatch[watch];
                int start = starts[watch >> 1];
                int mine = start + (watch & 1);
                int other = store[start + ((watch & 1) ^ 1)];
                if (consistent && !isTrue[other] && !moveWatch(mine, start + 2, starts[(watch >> 1) + 1])) {
                    consistent = assume(other);
                }
                link(watch, store[mine]);
                watch = next;
            }
        }
        return consistent;
    }

    private boolean moveWatch(int watched, int from, int end) {
        for (int p = from; p < end; p++) {
            int slot = store[p];
            if (!isTrue[slot ^ 1]) {
                store[p] = store[watched];
                store[watched] = slot;
                return true;
            }
        }
        return false;
    }
}
