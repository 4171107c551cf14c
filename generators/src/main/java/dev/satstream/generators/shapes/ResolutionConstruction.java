package dev.satstream.generators.shapes;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.generators.structure.ClauseSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * The paper's generic baseline. It starts from the empty clause and replaces a clause by two that resolve to it, again
 * and again. The leaves go into the formula, and the replaced clauses, read backwards, are the proof.
 */
final class ResolutionConstruction {
    private static final int PIVOT_TRIES = 16;
    // The core takes up to this share of the clauses of its width.
    private static final int CORE_DIVISOR = 4;

    private ResolutionConstruction() {}

    static Instance generate(FormulaBuilder builder) {
        int width = builder.coreWidth();
        List<int[]> lemmas = new ArrayList<>();
        List<int[]> leaves = List.of(new int[0]);
        for (int level = 0; level < width; level++) {
            List<int[]> wider = new ArrayList<>();
            for (int[] clause : leaves) {
                int pivot = pivot(clause, builder);
                lemmas.add(clause);
                wider.addAll(List.of(with(clause, level, pivot), with(clause, level, -pivot)));
            }
            leaves = wider;
        }
        List<int[]> core = new ArrayList<>(leaves);
        if (width >= 2 && width < builder.shape.variables()) {
            deepen(core, lemmas, builder);
        }
        Collections.reverse(lemmas);
        if (lemmas.isEmpty()) {
            lemmas.add(new int[0]);
        }
        return Instance.refutedBy(builder.fillRandom(core), Formula.of(builder.shape.variables(), lemmas), null);
    }

    /** Splits leaves at the same width: each half gives up a different literal to make room for the pivot. */
    private static void deepen(List<int[]> core, List<int[]> lemmas, FormulaBuilder builder) {
        int width = core.get(0).length;
        ClauseSet seen = new ClauseSet(core.size());
        core.forEach(clause -> seen.add(ClauseSet.hash(clause, 0, width)));
        int splits = builder.rng.nextInt(1 + Math.max(0, builder.clausesOfWidth(width) / CORE_DIVISOR - core.size()));
        for (int i = 0; i < splits; i++) {
            int at = builder.rng.nextInt(core.size());
            int[] clause = core.get(at);
            int pivot = pivot(clause, builder);
            int first = builder.rng.nextInt(width);
            int[] left = with(clause, first, pivot);
            int[] right = with(clause, (first + 1 + builder.rng.nextInt(width - 1)) % width, -pivot);
            if (seen.add(ClauseSet.hash(left, 0, width)) && seen.add(ClauseSet.hash(right, 0, width))) {
                lemmas.add(clause);
                core.set(at, left);
                core.add(right);
            }
        }
    }

    /** A variable that the clause does not have. */
    private static int pivot(int[] clause, FormulaBuilder builder) {
        int pivot = 0;
        for (int tries = 0; tries < PIVOT_TRIES && (pivot == 0 || FormulaBuilder.has(clause, pivot)); tries++) {
            pivot = builder.drawVariables(1)[0];
        }
        while (FormulaBuilder.has(clause, pivot)) {
            pivot = pivot % builder.shape.variables() + 1;
        }
        return pivot;
    }

    private static int[] with(int[] clause, int position, int literal) {
        int[] changed = Arrays.copyOf(clause, Math.max(clause.length, position + 1));
        changed[position] = literal;
        return changed;
    }
}
