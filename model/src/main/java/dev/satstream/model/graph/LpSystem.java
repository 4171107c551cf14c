package dev.satstream.model.graph;

import dev.satstream.core.LinearEncoding;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.SparsePattern;
import dev.satstream.model.tensor.Tensor;
import java.util.Arrays;

/** The batch as one system Âz = b, where Â = [A | −I] and z lists the variables and then the slacks. */
public final class LpSystem {
    private final SparseMatrix matrix;
    private final SparseMatrix transposed;
    private final Tensor negatedBounds;

    /** For so many trial values of z at once. */
    public LpSystem(Scope scope, GraphBatch batch, int trials) {
        int entries = batch.edges() + batch.clauses;
        int[] rows = Arrays.copyOf(batch.incidence.rowOf, entries);
        int[] columns = new int[entries];
        float[] values = new float[entries];
        for (int e = 0; e < batch.edges(); e++) {
            columns[e] = batch.variableOf(e);
            values[e] = batch.isPositive(e) ? 1 : -1;
        }
        for (int c = 0; c < batch.clauses; c++) {
            rows[batch.edges() + c] = c;
            columns[batch.edges() + c] = batch.variables + c;
            values[batch.edges() + c] = -1;
        }
        float[] b = new float[batch.clauses * trials];
        for (int f = 0; f < batch.size(); f++) {
            LinearEncoding encoding = new LinearEncoding(batch.formulas.get(f));
            for (int c = 0; c < encoding.formula().clauses(); c++) {
                int at = (batch.firstClause[f] + c) * trials;
                Arrays.fill(b, at, at + trials, -encoding.bound(c));
            }
        }
        int nodes = batch.variables + batch.clauses;
        matrix = scope.sparse(new SparsePattern(rows, columns, batch.clauses, nodes), values);
        transposed = matrix.transposed();
        negatedBounds = scope.constant(b, batch.clauses, trials);
    }

    /** Âᵀ(Âz − b): [nodes, trials] to [nodes, trials]. */
    public Tensor residual(Tensor z) {
        return transposed.matMul(matrix.addProduct(negatedBounds, z));
    }
}
