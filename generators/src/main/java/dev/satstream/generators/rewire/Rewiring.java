package dev.satstream.generators.rewire;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.generators.parents.Mutation;
import dev.satstream.generators.structure.ClauseSet;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * One mutation of a {@link Rewired} formula, by the degree-preserving edge swap on the graph of literals and clauses: two clauses
 * trade a literal. A swap that would repeat a clause, or a variable within one, is left out.
 */
final class Rewiring {
    // The share of the free literals that start a swap at the full rate. Each swap moves two, and wears the structure
    // down a little.
    private static final double SWAP_SHARE = 0.1;
    private static final int PARTNER_TRIES = 4;
    // Searching a wider clause at each swap would take time quadratic in its width.
    private static final int MAX_SEARCHED_WIDTH = 512;

    private final Formula formula;
    private final int[] classes;
    private final boolean randomSigns;
    private final Mutation mutation;
    private final Rng rng;
    private final int[] literals;
    private final int[] starts;
    private final int[] clauseOf;
    private final long[] hashes;
    private final ClauseSet used;
    private final Map<Integer, Set<Integer>> variablesOfWide = new HashMap<>();

    Rewiring(Formula formula, int[] classes, boolean randomSigns, Mutation mutation, Rng rng) {
        this.formula = formula;
        this.classes = classes;
        this.randomSigns = randomSigns;
        this.mutation = mutation;
        this.rng = rng;
        literals = new int[formula.literals()];
        Arrays.setAll(literals, formula::literal);
        starts = new int[formula.clauses() + 1];
        Arrays.setAll(starts, formula::start);
        clauseOf = new int[literals.length];
        hashes = new long[formula.clauses()];
        used = new ClauseSet(2 * formula.clauses());
        for (int c = 0; c < hashes.length; c++) {
            Arrays.fill(clauseOf, starts[c], starts[c + 1], c);
            hashes[c] = ClauseSet.hash(literals, starts[c], starts[c + 1]);
            used.add(hashes[c]);
        }
    }

    Formula run() {
        swapWithinClasses();
        for (int c = 0; randomSigns && c < hashes.length; c++) {
            if (!mutation.kept().get(c) && rng.nextDouble() < mutation.rate()) {
                drawSigns(c);
            }
        }
        return Formula.wrap(formula.variables(), literals, starts);
    }

    private int classAt(int position) {
        return classes[Formula.slot(literals[position])];
    }

    private void swapWithinClasses() {
        int[] free = IntStream.range(0, literals.length)
                .filter(p -> !mutation.kept().get(clauseOf[p]))
                .toArray();
        // A counting sort, after which the positions of class k end at ends[k].
        int[] ends = new int[classes.length + 1];
        for (int position : free) {
            ends[classAt(position) + 1]++;
        }
        for (int k = 1; k < ends.length; k++) {
            ends[k] += ends[k - 1];
        }
        int[] byClass = new int[free.length];
        for (int position : free) {
            byClass[ends[classAt(position)]++] = position;
        }
        for (int swaps = (int) Math.ceil(SWAP_SHARE * mutation.rate() * free.length); swaps > 0; swaps--) {
            int position = free[rng.nextInt(free.length)];
            int own = classAt(position);
            int first = own == 0 ? 0 : ends[own - 1];
            boolean done = false;
            for (int tries = 0; tries < PARTNER_TRIES && !done; tries++) {
                done = swap(position, byClass[first + rng.nextInt(ends[own] - first)]);
            }
        }
    }

    /** Under a witness each position keeps its truth value. */
    private boolean swap(int p, int q) {
        int c = clauseOf[p];
        int d = clauseOf[q];
        boolean sameTruth = isTrue(literals[p]) == isTrue(literals[q]);
        if ((!randomSigns && (!sameTruth || formula.width(c) != formula.width(d)))
                || has(c, literals[q])
                || has(d, literals[p])) {
            return false;
        }
        int toP = sameTruth ? literals[q] : -literals[q];
        int toQ = sameTruth ? literals[p] : -literals[p];
        long ofC = hashes[c] - ClauseSet.hash(literals[p]) + ClauseSet.hash(toP);
        long ofD = hashes[d] - ClauseSet.hash(literals[q]) + ClauseSet.hash(toQ);
        if (!used.add(ofC) || !used.add(ofD)) {
            return false;
        }
        replace(p, toP);
        replace(q, toQ);
        hashes[c] = ofC;
        hashes[d] = ofD;
        return true;
    }

    /** Without a witness, every literal counts as true. */
    private boolean isTrue(int literal) {
        Assignment witness = mutation.witness();
        return witness == null || witness.satisfies(literal);
    }

    private void replace(int position, int literal) {
        if (formula.width(clauseOf[position]) > MAX_SEARCHED_WIDTH) {
            Set<Integer> variables = variablesOf(clauseOf[position]);
            variables.remove(Math.abs(literals[position]));
            variables.add(Math.abs(literal));
        }
        literals[position] = literal;
    }

    private Set<Integer> variablesOf(int clause) {
        return variablesOfWide.computeIfAbsent(
                clause,
                first -> Arrays.stream(literals, starts[clause], starts[clause + 1])
                        .mapToObj(Math::abs)
                        .collect(Collectors.toCollection(HashSet::new)));
    }

    private boolean has(int clause, int literal) {
        if (formula.width(clause) > MAX_SEARCHED_WIDTH) {
            return variablesOf(clause).contains(Math.abs(literal));
        }
        for (int p = starts[clause]; p < starts[clause + 1]; p++) {
            if (Math.abs(literals[p]) == Math.abs(literal)) {
                return true;
            }
        }
        return false;
    }

    /** Coin tosses, or under a witness the same number of true literals in other places, so that the slack stays the real one. */
    private void drawSigns(int c) {
        int[] clause = Arrays.copyOfRange(literals, starts[c], starts[c + 1]);
        int wanted = 0;
        for (int literal : clause) {
            if (isTrue(literal)) {
                wanted++;
            }
        }
        for (int i = 0; i < clause.length; i++) {
            boolean makeTrue = mutation.witness() == null ? rng.nextBoolean() : rng.nextInt(clause.length - i) < wanted;
            if (makeTrue) {
                wanted--;
            }
            clause[i] = isTrue(clause[i]) == makeTrue ? clause[i] : -clause[i];
        }
        if (used.add(ClauseSet.hash(clause, 0, clause.length))) {
            System.arraycopy(clause, 0, literals, starts[c], clause.length);
        }
    }
}
