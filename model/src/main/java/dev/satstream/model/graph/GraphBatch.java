package dev.satstream.model.graph;

import dev.satstream.core.Formula;
import dev.satstream.model.tensor.Cavity;
import dev.satstream.model.tensor.SparsePattern;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Formulas side by side as one graph, in no engine's form, so that it can be packed ahead of its pass. Variables and clauses are
 * numbered from 0 across the whole batch. Literals are numbered first with each variable's positive one, then with the negative ones.
 */
public final class GraphBatch {
    // Up to so many clauses of a literal are summed as they are. Random 3-SAT seldom has more, and suffers from
    // damping.
    private static final int UNDAMPED_BINARY = 3;
    private static final int UNDAMPED_WIDER = 12;

    public final List<Formula> formulas;
    public final int[] firstVariable;
    public final int[] firstClause;
    public final int variables;
    public final int clauses;
    /** [clauses, literals], with an entry for each literal occurrence, which is an edge. */
    public final SparsePattern incidence;
    /** For each formula, how many of its clauses have two literals or fewer. */
    public final int[] shortClauses;

    // [formulas, clauses] and [formulas, variables].
    final SparsePattern clausesOfFormulas;
    final SparsePattern variablesOfFormulas;
    // For each literal how many binary clauses it is in, and then for each how many others.
    final float[] degrees;
    final long[] fingerprints;
    private final float[] damping;

    public GraphBatch(List<Formula> formulas) {
        this.formulas = formulas;
        int size = formulas.size();
        firstVariable = new int[size + 1];
        firstClause = new int[size + 1];
        int edges = 0;
        for (int f = 0; f < size; f++) {
            firstVariable[f + 1] = firstVariable[f] + formulas.get(f).variables();
            firstClause[f + 1] = firstClause[f] + formulas.get(f).clauses();
            edges += formulas.get(f).literals();
        }
        // DJL mishandles empty tensors, so a batch with no variables or no clauses gets one unconnected padding node.
        variables = Math.max(1, firstVariable[size]);
        clauses = Math.max(1, firstClause[size]);
        incidence = new SparsePattern(new int[edges], new int[edges], clauses, 2 * variables);
        shortClauses = new int[size];
        degrees = new float[4 * variables];
        for (int f = 0, edge = 0; f < size; edge += formulas.get(f++).literals()) {
            addEdges(f, edge);
        }
        damping = damping(degrees);
        clausesOfFormulas = members(firstClause, clauses);
        variablesOfFormulas = members(firstVariable, variables);
        fingerprints = formulas.stream().mapToLong(Formula::fingerprint).toArray();
    }

    private void addEdges(int f, int firstEdge) {
        Formula formula = formulas.get(f);
        for (int c = 0; c < formula.clauses(); c++) {
            if (formula.width(c) <= 2) {
                shortClauses[f]++;
            }
            int firstDegree = formula.width(c) == 2 ? 0 : 2 * variables;
            for (int p = formula.start(c); p < formula.end(c); p++) {
                int signed = formula.literal(p);
                int literal = firstVariable[f] + Math.abs(signed) - 1 + (signed >>> 31) * variables;
                incidence.rowOf[firstEdge + p] = firstClause[f] + c;
                incidence.columnOf[firstEdge + p] = literal;
                degrees[firstDegree + literal]++;
            }
        }
    }

    /**
     * In a dense encoding the plain sum of a literal's messages drowns its own state. Training then collapses, or the variables of a
     * clause flip back and forth together. The binary clauses of an at-most-one constraint all say much the same, so they are damped sooner.
     */
    private static float[] damping(float[] degrees) {
        int literals = degrees.length / 2;
        float[] damping = new float[degrees.length];
        for (int literal = 0; literal < literals; literal++) {
            double binary = degrees[literal];
            double wider = degrees[literals + literal];
            damping[literal] = binary > UNDAMPED_BINARY ? (float) Math.sqrt(UNDAMPED_BINARY / binary) : 1;
            damping[literals + literal] = wider > UNDAMPED_WIDER ? (float) (UNDAMPED_WIDER / wider) : 1;
        }
        return damping;
    }

    private static SparsePattern members(int[] first, int nodes) {
        int formulas = first.length - 1;
        int[] formulaOf = new int[first[formulas]];
        for (int f = 0; f < formulas; f++) {
            Arrays.fill(formulaOf, first[f], first[f + 1], f);
        }
        return new SparsePattern(formulaOf, SparsePattern.countingTo(formulaOf.length), formulas, nodes);
    }

    /** Sorts the edges now, both ways, so that the thread that keeps a GPU busy need not. */
    public void sortAhead() {
        for (SparsePattern pattern : List.of(incidence, clausesOfFormulas, variablesOfFormulas)) {
            pattern.compressed();
            pattern.transposed().compressed();
        }
    }

    public int size() {
        return formulas.size();
    }

    public int edges() {
        return incidence.entries();
    }

    public int clauseOf(int edge) {
        return incidence.rowOf[edge];
    }

    public int variableOf(int edge) {
        return incidence.columnOf[edge] - (isPositive(edge) ? 0 : variables);
    }

    public boolean isPositive(int edge) {
        return incidence.columnOf[edge] < variables;
    }

    /** The edges, on which the messages to a literal with many clauses are scaled down. */
    public Cavity.Edges dampedEdges() {
        return new Cavity.Edges(incidence, damping);
    }

    /**
     * The same, but that the wider clauses of a variable's two literals are scaled alike, by the busier one. A variable weighs the clauses that
     * need it true against those that need it false. Scaling each side by its own number of clauses would tilt that balance, which in a dense
     * formula such as random 4-SAT is worse than having no network.
     */
    public Cavity.Edges evenlyDampedEdges() {
        float[] even = damping.clone();
        for (int positive = 2 * variables; positive < 3 * variables; positive++) {
            even[positive] = Math.min(damping[positive], damping[positive + variables]);
            even[positive + variables] = even[positive];
        }
        return new Cavity.Edges(incidence, even);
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
