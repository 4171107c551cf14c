package dev.satstream.core.drat;

import static dev.satstream.core.ClauseDatabase.NONE;

import dev.satstream.core.ClauseDatabase;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Checks a proof backwards, as drat-trim does. It applies the steps unchecked until propagation finds a conflict, and
 * marks the clauses that took part. It then undoes the steps, and checks each marked lemma, which marks further clauses.
 *
 * <p>The marked clauses are unsatisfiable at every point of the way back, and in the end all of them are the formula's.
 * For one proof.
 */
final class DratChecker {
    // The formula's clauses, and then one for each step.
    private final Formula clauses;
    private final int given;
    private final int variables;
    private final Formula steps;
    private final BitSet deletions;
    private final ClauseDatabase database;
    private final BitSet tautologies = new BitSet();
    // The attached clauses, under a hash that ignores the order of their literals.
    private final Map<Long, List<Integer>> byContent = new HashMap<>();
    // For a lemma, how many variables had a value before it. For a deletion, the clause that it detached, or NONE.
    private final int[] undo;
    private final boolean[] marked;
    private final Map<Integer, List<Integer>> markedWithLiteral = new HashMap<>();
    // The variables whose reasons are marked, all the way back.
    private final boolean[] explained;
    private final int[] unexplained;
    private boolean needsOccurrences;

    DratChecker(Formula formula, DratProof proof) {
        given = formula.clauses();
        variables = formula.variables();
        steps = proof.steps();
        deletions = proof.deletions();
        clauses = ClauseDatabase.withoutRepeats(
                CompactFormula.of(ClauseDatabase.joined(formula, proof.steps())).formula(), tautologies);
        marked = new boolean[clauses.clauses()];
        database = new ClauseDatabase(clauses, clause -> marked[clause]);
        undo = new int[clauses.clauses()];
        explained = new boolean[clauses.variables()];
        unexplained = new int[clauses.variables()];
    }

    DratProof.Checked check() {
        Optional<String> flaw = flaw();
        BitSet core = new BitSet();
        IntStream.range(0, given).filter(clause -> marked[clause]).forEach(core::set);
        List<int[]> lemmas = IntStream.range(given, marked.length)
                .filter(clause -> marked[clause] && clauses.width(clause) > 0)
                .mapToObj(clause -> steps.clause(clause - given))
                .collect(Collectors.toCollection(ArrayList::new));
        lemmas.add(new int[0]);
        boolean isRup = !needsOccurrences
                && (steps.variables() <= variables
                        || lemmas.stream()
                                .flatMapToInt(IntStream::of)
                                .allMatch(literal -> Math.abs(literal) <= variables));
        return new DratProof.Checked(flaw, core, isRup ? Optional.of(Formula.of(variables, lemmas)) : Optional.empty());
    }

    private Optional<String> flaw() {
        int conflict = NONE;
        int applied = 0;
        while (conflict == NONE && applied < clauses.clauses()) {
            conflict = apply(applied++);
        }
        if (conflict == NONE) {
            return Optional.of("the proof ends before unit propagation finds a conflict");
        }
        byContent.clear();
        markWithReasons(conflict);
        for (int clause = applied - 1; clause >= given; clause--) {
            revert(clause);
            if (marked[clause] && !follows(clause)) {
                return Optional.of("step " + (clause - given + 1)
                        + " of the proof follows neither by unit propagation nor as a RAT");
            }
        }
        return Optional.empty();
    }

    private boolean isDeletion(int clause) {
        return clause >= given && deletions.get(clause - given);
    }

    /** Returns a false clause, or NONE. */
    private int apply(int clause) {
        if (tautologies.get(clause)) {
            return NONE;
        }
        if (isDeletion(clause)) {
            undo[clause] = delete(clause);
            return NONE;
        }
        undo[clause] = database.assigned();
        if (!deletions.isEmpty()) {
            byContent.computeIfAbsent(hash(clause), first -> new ArrayList<>(1)).add(clause);
        }
        return database.add(clause);
    }

    /** Solvers delete the reason of a unit and go on using the unit, so a reason is kept. So is any unit, as in drat-trim. */
    private int delete(int step) {
        long hash = hash(step);
        List<Integer> alike = byContent.getOrDefault(hash, List.of());
        for (int i = alike.size() - 1; i >= 0 && clauses.width(step) > 1; i--) {
            int clause = alike.get(i);
            if (!database.isReason(clause) && Arrays.equals(sorted(clause), sorted(step))) {
                database.detach(clause);
                alike.remove(i);
                byContent.remove(hash, List.of());
                return clause;
            }
        }
        return NONE;
    }

    private long hash(int clause) {
        long sum = 0;
        for (int p = clauses.start(clause); p < clauses.end(clause); p++) {
            sum += Rng.mix(clauses.literal(p));
        }
        return sum;
    }

    private int[] sorted(int clause) {
        int[] literals = clauses.clause(clause);
        Arrays.sort(literals);
        return literals;
    }

    private void revert(int clause) {
        if (tautologies.get(clause)) {
            return;
        }
        if (!isDeletion(clause)) {
            database.detach(clause);
            backtrack(undo[clause]);
        } else if (undo[clause] != NONE) {
            database.attach(undo[clause]);
        }
    }

    private void backtrack(int assigned) {
        database.backtrack(assigned, variable -> explained[variable] = false);
    }

    private boolean follows(int lemma) {
        int assigned = database.assigned();
        boolean follows = conflictsIfFalse(lemma, NONE) || (clauses.width(lemma) > 0 && isRat(lemma));
        backtrack(assigned);
        return follows;
    }

    /**
     * With the lemma assumed false: whether each resolvent on its first literal follows by propagation. A model of the
     * earlier clauses could then flip that literal to satisfy the lemma. Only marked clauses must survive the flip.
     */
    private boolean isRat(int lemma) {
        int opposite = Formula.slot(-clauses.literal(clauses.start(lemma)));
        int assigned = database.assigned();
        for (int clause : markedClausesWith(opposite, lemma)) {
            boolean follows = conflictsIfFalse(clause, opposite);
            backtrack(assigned);
            if (!follows) {
                return false;
            }
        }
        return true;
    }

    /** Those before a step. The lists are made only once a proof turns out to need them. */
    private List<Integer> markedClausesWith(int literal, int before) {
        if (!needsOccurrences) {
            needsOccurrences = true;
            IntStream.range(0, before).filter(clause -> marked[clause]).forEach(this::noteOccurrences);
        }
        List<Integer> found = markedWithLiteral.computeIfAbsent(literal, none -> new ArrayList<>());
        found.removeIf(clause -> clause >= before);
        return List.copyOf(found);
    }

    private void noteOccurrences(int clause) {
        for (int i = 0; i < database.width(clause); i++) {
            markedWithLiteral
                    .computeIfAbsent(database.literal(clause, i), first -> new ArrayList<>())
                    .add(clause);
        }
    }

    /** Assumes that a clause's literals are false, but for one, and marks whatever then leads to a conflict. */
    private boolean conflictsIfFalse(int clause, int except) {
        for (int i = 0; i < database.width(clause); i++) {
            int literal = database.literal(clause, i);
            if (literal != except && database.isTrue(literal)) {
                explain(literal >> 1);
                return true;
            }
            if (literal != except && !database.isTrue(literal ^ 1)) {
                database.assign(literal ^ 1, NONE);
            }
        }
        int conflict = database.propagate();
        if (conflict != NONE) {
            markWithReasons(conflict);
        }
        return conflict != NONE;
    }

    private void markWithReasons(int conflict) {
        mark(conflict);
        for (int i = 0; i < database.width(conflict); i++) {
            explain(database.literal(conflict, i) >> 1);
        }
    }

    /** Marks the reason of a variable's value, and the reasons of that reason's literals in turn. */
    private void explain(int variable) {
        for (int pending = push(variable, 0); pending > 0; ) {
            int reason = database.reason(unexplained[--pending]);
            if (reason != NONE) {
                mark(reason);
                for (int i = 0; i < database.width(reason); i++) {
                    pending = push(database.literal(reason, i) >> 1, pending);
                }
            }
        }
    }

    private int push(int variable, int pending) {
        if (explained[variable]) {
            return pending;
        }
        explained[variable] = true;
        unexplained[pending] = variable;
        return pending + 1;
    }

    private void mark(int clause) {
        if (!marked[clause] && needsOccurrences) {
            noteOccurrences(clause);
        }
        marked[clause] = true;
    }
}
