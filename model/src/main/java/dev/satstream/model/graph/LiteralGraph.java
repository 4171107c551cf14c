package dev.satstream.model.graph;

import dev.satstream.core.Rng;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.SparsePattern;
import dev.satstream.model.tensor.Tensor;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A batch's literal-clause graph within a pass. Literal rows hold first each variable's positive literal, then the negative ones. */
public final class LiteralGraph {
    public static final int WIDTH_FEATURES = 3;
    public static final int DEGREE_FEATURES = 4;
    // Features are capped, so that a huge clause or degree gives no value that training has not seen.
    private static final int CAP = 8;

    public final Scope scope;
    public final GraphBatch batch;
    public final Membership clauses;
    public final Membership variables;
    /** [clauses, literals]. */
    public final SparseMatrix incidence;

    public LiteralGraph(Scope scope, GraphBatch batch) {
        this.scope = scope;
        this.batch = batch;
        clauses = new Membership(scope, batch.clausesOfFormulas);
        variables = new Membership(scope, batch.variablesOfFormulas);
        incidence = scope.sparse(batch.incidence);
    }

    public int literals() {
        return 2 * batch.variables;
    }

    /** For each clause, the sum of its literals' rows. */
    public Tensor toClauses(Tensor literals) {
        return incidence.matMul(literals);
    }

    /** For each literal, the sum of its clauses' rows. */
    public Tensor toLiterals(Tensor clauses) {
        return incidence.transposed().matMul(clauses);
    }

    /** The matrix of {@link #toLiterals}, with the weights of {@link GraphBatch#dampedEdges}. */
    public SparseMatrix dampedToLiterals() {
        return scope.sparse(batch.incidence, batch.dampedEdges().weights()).transposed();
    }

    /** For each clause: whether it has one literal, whether it has two, and its width. */
    public Tensor widthFeatures() {
        Tensor width = incidence.timesRow(scope.ones(1, literals())); // [1, clauses]
        Tensor twoOrMore = width.affine(1, -1).isPositive();
        Tensor isUnit = width.isPositive().sub(twoOrMore);
        Tensor isBinary = twoOrMore.sub(width.affine(1, -2).isPositive());
        return scope.concatRows(
                        isUnit.affine(2, 0),
                        isBinary.affine(2, -1),
                        width.affine(1, -3).atMost(CAP).affine(0.25, 0))
                .transposed();
    }

    /** For each literal: its numbers of binary and of other clauses, as logarithms, and scaled. */
    public Tensor degreeFeatures() {
        Tensor degrees = scope.constant(batch.degrees, 2, literals());
        List<Tensor> byKind = degrees.splitRows(1, 1);
        return scope.concatRows(
                        degrees.affine(1, 1).log().affine(1, -1),
                        byKind.get(0).affine(1 / 16.0, 0).atMost(CAP),
                        byKind.get(1).affine(1 / 8.0, 0).atMost(CAP))
                .transposed();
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
        return toClauses(literalLogits.softplus()).neg().exp();
    }

    /** [literals, width], seeded by each formula, so that a formula gets the same noise in any batch. */
    public Tensor noise(int width, long seed) {
        long[] seeds = LongStream.of(batch.fingerprints)
                .map(fingerprint -> new Rng(seed, fingerprint).state())
                .toArray();
        return scope.noise(batch.variablesOfFormulas, seeds, width);
    }

    /** The matrix that picks the literals of some formulas, in the order of a batch of those alone. */
    public SparseMatrix pickingLiterals(int[] formulas) {
        int[] positive = variables.nodesOf(formulas);
        int[] both = IntStream.concat(
                        IntStream.of(positive), IntStream.of(positive).map(v -> v + batch.variables))
                .toArray();
        return scope.sparse(SparsePattern.picking(both, literals()));
    }

    /** Gives the first of two rows so many times, and then the second as often. */
    public SparseMatrix repeatingEach(int times) {
        return scope.sparse(SparsePattern.picking(
                IntStream.range(0, 2 * times).map(row -> row / times).toArray(), 2));
    }
}
