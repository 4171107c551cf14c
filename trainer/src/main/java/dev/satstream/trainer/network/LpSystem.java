package dev.satstream.trainer.network;

import ai.djl.ndarray.NDArray;
import dev.satstream.core.LinearEncoding;
import dev.satstream.trainer.engine.Tensors;
import java.util.Arrays;

/** The batch as one system Âz = b, where Â = [A | −I] and z lists the variables and then the slacks. */
final class LpSystem {
    private final NDArray matrix;
    private final NDArray transposed;
    private final NDArray bounds;

    LpSystem(Tensors tensors, GraphBatch batch) {
        int entries = batch.edges() + batch.clauses;
        int[] rows = Arrays.copyOf(batch.edgeClause, entries);
        int[] columns = Arrays.copyOf(batch.edgeVariable, entries);
        float[] values = Arrays.copyOf(batch.edgeSign, entries);
        for (int c = 0; c < batch.clauses; c++) {
            rows[batch.edges() + c] = c;
            columns[batch.edges() + c] = batch.variables + c;
            values[batch.edges() + c] = -1;
        }
        float[] b = new float[batch.clauses];
        for (int f = 0; f < batch.size(); f++) {
            LinearEncoding encoding = new LinearEncoding(batch.formulas.get(f));
            for (int c = 0; c < encoding.formula().clauses(); c++) {
                b[batch.firstClause[f] + c] = encoding.bound(c);
            }
        }
        int nodes = batch.variables + batch.clauses;
        matrix = tensors.sparse(rows, columns, values, batch.clauses, nodes);
        transposed = tensors.sparse(columns, rows, values, nodes, batch.clauses);
        bounds = tensors.column(b);
    }

    /** Âᵀ(Âz − b): [nodes, 1] to [nodes, 1]. */
    NDArray residual(NDArray z) {
        return transposed.matMul(matrix.matMul(z).sub(bounds));
    }
}
