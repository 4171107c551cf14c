package dev.satstream.engine.vector;

import dev.satstream.engine.vector.kernel.Matrix;
import dev.satstream.engine.vector.kernel.SparseRows;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.Tensor;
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
        Matrix y = scope.blank(matrix.rows(), dense.columns()).clear();
        matrix.addProduct(Tape.value(dense), y);
        // dx = Aᵀ dy
        return scope.result(y, dy -> transposed().addProduct(dy, scope.tape.gradientOf(dense)), dense);
    }

    @Override
    public SparseMatrix withValues(float[] values) {
        return new VectorSparseMatrix(
                scope, matrix.withValues(values), () -> transposed().withValues(values));
    }
}
