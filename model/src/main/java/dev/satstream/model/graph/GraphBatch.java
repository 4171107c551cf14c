package dev.satstream.model.graph;

import dev.satstream.core.Formula;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.SparseMatrix;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Formulas side by side as one graph. Variables and clauses are numbered from 0 across the whole batch. */
public final class GraphBatch {
    public final List<Formula> formulas;
    public final int[] firstVariable;
    public final int[] firstClause;
    public final int variables;
    public final int clauses;
    // One entry for each literal occurrence.
    public final int[] edgeClause;
    public final int[] edgeVariable;
    public final float[] edgeSign;

    public GraphBatch(List<Formula> formulas) {
        this.formulas = formulas;
        firstVariable = new int[size() + 1];
        firstClause = new int[size() + 1];
        int edges = formulas.stream().mapToInt(Formula::literals).sum();
        edgeClause = new int[edges];
        edgeVariable = new int[edges];
        edgeSign = new float[edges];
        int edge = 0;
        for (int f = 0; f < size(); f++) {
            Formula formula = formulas.get(f);
            for (int c = 0; c < formula.clauses(); c++) {
                for (int p = formula.start(c); p < formula.end(c); p++) {
                    edgeClause[edge] = firstClause[f] + c;
                    edgeVariable[edge] = firstVariable[f] + Math.abs(formula.literal(p)) - 1;
                    edgeSign[edge++] = Integer.signum(formula.literal(p));
                }
            }
            firstVariable[f + 1] = firstVariable[f] + formula.variables();
            firstClause[f + 1] = firstClause[f] + formula.clauses();
        }
        // DJL mishandles empty tensors, so a batch with no variables or no clauses gets one unconnected padding node.
        variables = Math.max(1, firstVariable[size()]);
        clauses = Math.max(1, firstClause[size()]);
    }

    public int size() {
        return formulas.size();
    }

    public int edges() {
        return edgeSign.length;
    }

    public static float[] ones(int count) {
        float[] ones = new float[count];
        Arrays.fill(ones, 1);
        return ones;
    }

    /** [formulas, nodes]: sums, or averages, the rows that belong to each formula. */
    public SparseMatrix pooling(Scope scope, int[] first, int nodes, boolean mean) {
        int count = first[size()];

        float[] weights = new float[count];
        for (int f = 0; f < size(); f++) {
            Arrays.fill(weights, first[f], first[f + 1], mean ? 1f / Math.max(1, first[f + 1] - first[f]) : 1);
        }
        return scope.sparse(owners(first), IntStream.range(0, count).toArray(), weights, size(), nodes);
    }

    /** [variables, formulas]: gives each variable its formula's row. */
    public SparseMatrix toVariables(Scope scope) {
        int count = firstVariable[size()];
        return scope.sparse(IntStream.range(0, count).toArray(), owners(firstVariable), ones(count), variables, size());
    }

    private int[] owners(int[] first) {
        int[] owner = new int[first[size()]];
        for (int f = 0; f < size(); f++) {
            Arrays.fill(owner, first[f], first[f + 1], f);
        }
        return owner;
    }

    /** From logits [variables, assignments], one formula's part of the assignment that violates the fewest of its clauses. */
    public float[] bestAssignment(int formula, float[] logits) {
        int count = logits.length / variables;
        int first = firstVariable[formula];
        float[] best = new float[firstVariable[formula + 1] - first];
        int column = count == 1 ? 0 : bestColumn(formulas.get(formula), logits, first, count);
        for (int v = 0; v < best.length; v++) {
            best[v] = logits[(first + v) * count + column];
        }
        return best;
    }

    /** A bit stands for each column, so that one pass over the clauses serves all of them. */
    private static int bestColumn(Formula formula, float[] logits, int first, int count) {
        int[] trueIn = new int[2 * formula.variables()];
        for (int v = 0; v < formula.variables(); v++) {
            for (int column = 0; column < count; column++) {
                trueIn[2 * v + (logits[(first + v) * count + column] > 0 ? 0 : 1)] |= 1 << column;
            }
        }
        int[] violated = new int[count];
        for (int c = 0; c < formula.clauses(); c++) {
            int violatedIn = (1 << count) - 1;
            for (int p = formula.start(c); p < formula.end(c); p++) {
                violatedIn &= ~trueIn[Formula.slot(formula.literal(p))];
            }
            for (; violatedIn != 0; violatedIn &= violatedIn - 1) {
                violated[Integer.numberOfTrailingZeros(violatedIn)]++;
            }
        }
        return IntStream.range(0, count)
                .reduce((a, b) -> violated[b] < violated[a] ? b : a)
                .orElseThrow();
    }
}
