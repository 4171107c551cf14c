package dev.satstream.model.graph;

import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.SparsePattern;
import dev.satstream.model.tensor.Tensor;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Which formula each node of one kind belongs to. The methods on rows take a number for each node or formula, and have no gradient. */
public final class Membership {
    private final Scope scope;
    private final SparsePattern pattern;
    private final SparseMatrix sum;

    Membership(Scope scope, SparsePattern pattern) {
        this.scope = scope;
        this.pattern = pattern;
        sum = scope.sparse(pattern);
    }

    /** [nodes, k] to [formulas, k]. */
    public Tensor sum(Tensor nodes) {
        return sum.matMul(nodes);
    }

    /** [formulas, nodes]: averages the rows of each formula. */
    public SparseMatrix mean() {
        int[] first = pattern.compressed().starts();
        float[] shares = new float[pattern.entries()];
        for (int f = 0; f < pattern.rows; f++) {
            Arrays.fill(shares, first[f], first[f + 1], 1f / Math.max(1, first[f + 1] - first[f]));
        }
        return scope.sparse(pattern, shares);
    }

    /** [1, nodes] to [1, formulas]. */
    public Tensor sumOfRow(Tensor row) {
        return sum.timesRow(row);
    }

    /** [1, nodes]: numbers that are not negative, each over the mean of its formula. Where all are 0 they stay so. */
    public Tensor overMean(Tensor row) {
        return row.div(spread(sumOfRow(row).div(counts().atLeast(1))).affine(1, 1e-20));
    }

    /** [1, formulas]: how many nodes each has. */
    public Tensor counts() {
        return sumOfRow(scope.ones(1, pattern.columns));
    }

    /** [1, formulas] to [1, nodes]: gives each node its formula's number. */
    public Tensor spread(Tensor row) {
        return sum.transposed().timesRow(row);
    }

    /** The nodes of some formulas, in the order of a batch of those alone. */
    int[] nodesOf(int[] formulas) {
        int[] first = pattern.compressed().starts();
        int[] nodes = IntStream.of(formulas)
                .flatMap(f -> IntStream.range(first[f], first[f + 1]))
                .toArray();
        // An empty batch has one padding node; see GraphBatch.
        return nodes.length == 0 ? new int[1] : nodes;
    }

    /** The matrix that picks those nodes. */
    public SparseMatrix picking(int[] formulas) {
        return scope.sparse(SparsePattern.picking(nodesOf(formulas), pattern.columns));
    }
}
