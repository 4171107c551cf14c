package dev.satstream.model.graph;

import dev.satstream.core.Rng;
import dev.satstream.model.tensor.Cavity;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.Tensor;
import java.util.List;
import java.util.stream.IntStream;

/** A batch's literal-clause graph. Literal rows hold first each variable's positive literal, then the negative ones. */
public final class LiteralGraph {
    public static final int WIDTH_FEATURES = 3;
    public static final int DEGREE_FEATURES = 4;

    // Up to so many clauses of a literal are summed as they are. Random 3-SAT seldom has more, and suffers from
    // damping.
    private static final int UNDAMPED_BINARY = 3;
    private static final int UNDAMPED_WIDER = 12;

    public final Scope scope;
    public final GraphBatch batch;

    private final SparseMatrix toClauses;
    private final SparseMatrix toLiterals;
    private final int[] literal;
    private final int[] width;
    // For each literal, how many binary clauses it is in, and how many others.
    private final int[] binary;
    private final int[] wider;
    private final float[] edgeWeights;

    public LiteralGraph(Scope scope, GraphBatch batch) {
        this(scope, batch, false);
    }

    /** @param damped whether the messages to a literal with many clauses are scaled down */
    public LiteralGraph(Scope scope, GraphBatch batch, boolean damped) {
        this.scope = scope;
        this.batch = batch;
        literal = new int[batch.edges()];
        width = new int[batch.clauses];
        for (int e = 0; e < literal.length; e++) {
            literal[e] = batch.edgeVariable[e] + (batch.edgeSign[e] > 0 ? 0 : batch.variables);
            width[batch.edgeClause[e]]++;
        }
        binary = new int[literals()];
        wider = new int[literals()];
        for (int e = 0; e < literal.length; e++) {
            int[] counts = width[batch.edgeClause[e]] == 2 ? binary : wider;
            counts[literal[e]]++;
        }
        float[] ones = GraphBatch.ones(literal.length);

        toClauses = scope.sparse(batch.edgeClause, literal, ones, batch.clauses, literals());
        toLiterals = toClauses.transposed();
        edgeWeights = damped ? damping() : ones;
    }

    /**
     * In a dense encoding the plain sum of a literal's messages drowns its own state. Training then collapses, or the variables of a
     * clause flip back and forth together. The binary clauses of an at-most-one constraint all say much the same, so they are damped sooner.
     */
    private float[] damping() {
        float[] weights = new float[literal.length];
        for (int e = 0; e < literal.length; e++) {
            weights[e] = (float) Math.min(
                    1,
                    width[batch.edgeClause[e]] == 2
                            ? Math.sqrt((double) UNDAMPED_BINARY / binary[literal[e]])
                            : (double) UNDAMPED_WIDER / wider[literal[e]]);
        }
        return weights;
    }

    public int literals() {
        return 2 * batch.variables;
    }

    /** For each clause, the sum of its literals' rows. */
    public Tensor toClauses(Tensor literals) {
        return toClauses.matMul(literals);
    }

    /** For each literal, the sum of its clauses' rows. */
    public Tensor toLiterals(Tensor clauses) {
        return toLiterals.matMul(clauses);
    }

    /** The matrix of {@link #toLiterals}, with a weight on each clause, and with the damping. */
    public SparseMatrix weightedToLiterals(float[] clauseWeights) {
        float[] values = new float[batch.edges()];
        for (int e = 0; e < values.length; e++) {
            values[e] = clauseWeights[batch.edgeClause[e]] * edgeWeights[e];
        }
        return toLiterals.withValues(values);
    }

    /** With the damping. */
    public Cavity cavity() {
        return scope.cavity(new Cavity.Edges(batch.edgeClause, literal, edgeWeights, batch.clauses, literals()));
    }

    /** For each clause: whether it has one literal, whether it has two, and its width, which is capped. */
    public Tensor widthFeatures() {
        float[] features = new float[batch.clauses * WIDTH_FEATURES];
        for (int c = 0, at = 0; c < batch.clauses; c++) {
            features[at++] = width[c] == 1 ? 2 : 0;
            features[at++] = width[c] == 2 ? 1 : -1;
            features[at++] = Math.min(8, width[c] - 3) / 4f;
        }
        return scope.constant(features, batch.clauses, WIDTH_FEATURES);
    }

    /** For each literal: its numbers of binary and of other clauses, as logarithms, and scaled and capped. */
    public Tensor degreeFeatures() {
        float[] features = new float[literals() * DEGREE_FEATURES];
        for (int row = 0, at = 0; row < binary.length; row++) {
            features[at++] = (float) StrictMath.log1p(binary[row]) - 1;
            features[at++] = (float) StrictMath.log1p(wider[row]) - 1;
            features[at++] = Math.min(8, binary[row] / 16f);
            features[at++] = Math.min(8, wider[row] / 8f);
        }
        return scope.constant(features, literals(), DEGREE_FEATURES);
    }

    /** [formulas, literals]: averages the rows of each formula. */
    public SparseMatrix meanOfLiterals() {
        int count = batch.firstVariable[batch.size()];
        int[] owners = new int[2 * count];
        int[] rows = new int[owners.length];
        float[] shares = new float[owners.length];
        for (int f = 0; f < batch.size(); f++) {
            for (int slot = 2 * batch.firstVariable[f]; slot < 2 * batch.firstVariable[f + 1]; slot++) {
                owners[slot] = f;
                rows[slot] = slot / 2 + slot % 2 * batch.variables;
                shares[slot] = 0.5f / batch.formulas.get(f).variables();
            }
        }
        return scope.sparse(owners, rows, shares, batch.size(), literals());
    }

    /** For each literal, the row of its negation. */
    public Tensor negated(Tensor rows) {
        List<Tensor> halves = halves(rows);
        return scope.concatRows(halves.get(1), halves.get(0));
    }

    /** For each variable, the row of its positive literal plus that of its negative one. */
    public Tensor sum(Tensor rows) {
        List<Tensor> halves = halves(rows);
        return halves.get(0).add(halves.get(1));
    }

    /** For each variable, the row of its positive literal less that of its negative one. */
    public Tensor difference(Tensor rows) {
        List<Tensor> halves = halves(rows);
        return halves.get(0).sub(halves.get(1));
    }

    /** The literals' logits of being true, from the variables'. */
    public Tensor literalLogits(Tensor variableLogits) {
        return scope.concatRows(variableLogits, variableLogits.neg());
    }

    /** The rows of the positive literals, and those of the negative ones. */
    private List<Tensor> halves(Tensor rows) {
        return rows.splitRows(batch.variables, batch.variables);
    }

    /** From each literal's logit of being true: the chance that each clause has no true literal. */
    public Tensor violation(Tensor literalLogits) {
        return toClauses.matMul(literalLogits.softplus()).neg().exp();
    }

    /** [literals, width], seeded by each formula, so that a formula gets the same noise in any batch. */
    public Tensor noise(int width, long seed) {
        float[] noise = new float[literals() * width];
        for (int f = 0; f < batch.size(); f++) {
            Rng rng = new Rng(seed, batch.formulas.get(f).fingerprint());
            for (int i = batch.firstVariable[f] * width; i < batch.firstVariable[f + 1] * width; i++) {
                noise[i] = rng.nextNoise();
                noise[noise.length / 2 + i] = rng.nextNoise();
            }
        }
        return scope.constant(noise, literals(), width);
    }

    /** Of each tensor, the literals' rows of some formulas, in the order of a batch of those alone. */
    public List<Tensor> literalRows(List<Tensor> tensors, int[] formulas) {
        int[] variables = rows(batch.firstVariable, formulas);
        int[] literals = IntStream.concat(
                        IntStream.of(variables), IntStream.of(variables).map(v -> v + batch.variables))
                .toArray();
        return tensors.stream().map(picking(literals, literals())::matMul).toList();
    }

    /** The same for the clauses' rows. */
    public List<Tensor> clauseRows(List<Tensor> tensors, int[] formulas) {
        return tensors.stream()
                .map(picking(rows(batch.firstClause, formulas), batch.clauses)::matMul)
                .toList();
    }

    /** Gives the chosen rows of a matrix, in that order. */
    private SparseMatrix picking(int[] chosen, int rows) {
        return scope.sparse(
                IntStream.range(0, chosen.length).toArray(),
                chosen,
                GraphBatch.ones(chosen.length),
                chosen.length,
                rows);
    }

    /** Gives the first of two rows so many times, and then the second as often. */
    public SparseMatrix repeatingEach(int times) {
        return picking(IntStream.range(0, 2 * times).map(row -> row / times).toArray(), 2);
    }

    private static int[] rows(int[] first, int[] formulas) {
        int[] rows = IntStream.of(formulas)
                .flatMap(f -> IntStream.range(first[f], first[f + 1]))
                .toArray();
        // An empty batch has one padding node; see GraphBatch.
        return rows.length == 0 ? new int[1] : rows;
    }
}
