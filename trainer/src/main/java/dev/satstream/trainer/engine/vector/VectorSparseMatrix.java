package dev.satstream.trainer.engine.vector;

import dev.satstream.trainer.engine.SparseMatrix;
import dev.satstream.trainer.engine.Tensor;
import dev.satstream.vector.Matrix;
import dev.satstream.vector.SparseRows;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A sparse matrix within its pass. Only a backward pass needs the transpose, so that is made when first asked for. */
final class VectorSparseMatrix implements SparseMatrix {
    private final VectorScope scope;
    private final SparseRows matrix;
    private final Supplier<SparseRows> transpose;
    private @Nullable SparseRows transposed;

    VectorSparseMatrix(VectorScope scope, SparseRows matrix, Supplier<SparseRows> transpose) {
        this.scope = scope;
        this.matrix = matrix;
        this.transpose = transpose;
    }

    private SparseRows transposed() {
        if (transposed == null) {
            transposed = transpose.get();
        }
        return transposed;
    }

    @Override
    public Tensor matMul(Tensor dense) {
        Node x = VectorScope.node(dense);
        Matrix out = scope.take(matrix.rows(), dense.columns()).clear();
        matrix.addProduct(x.value, out);
        return scope.result(
                out,
                gradient -> {
                    transposed().addProduct(gradient, x.gradient(scope.arena));
                    scope.arena.release(gradient);
                },
                dense);
    }

    @Override
    public SparseMatrix withValues(float[] values) {
        return new VectorSparseMatrix(
                scope, matrix.withValues(values), () -> transposed().withValues(values));
    }
}
