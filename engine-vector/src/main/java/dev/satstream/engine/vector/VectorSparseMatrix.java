package dev.satstream.engine.vector;

import static dev.satstream.engine.vector.Tape.value;

import dev.satstream.engine.vector.kernel.Matrix;
import dev.satstream.engine.vector.kernel.SparseRows;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.Tensor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A sparse matrix within its pass. Sorting its entries costs as much as several products, so each side is sorted when first used. */
final class VectorSparseMatrix implements SparseMatrix {
    private static final class Side {
        private final Supplier<SparseRows> sort;
        private @Nullable SparseRows sorted;

        Side(Supplier<SparseRows> sort) {
            this.sort = sort;
        }

        SparseRows get() {
            if (sorted == null) {
                sorted = sort.get();
            }
            return sorted;
        }
    }

    private final VectorScope scope;
    private final Side matrix;
    private final Side transpose;

    VectorSparseMatrix(VectorScope scope, Supplier<SparseRows> matrix, Supplier<SparseRows> transpose) {
        this(scope, new Side(matrix), new Side(transpose));
    }

    private VectorSparseMatrix(VectorScope scope, Side matrix, Side transpose) {
        this.scope = scope;
        this.matrix = matrix;
        this.transpose = transpose;
    }

    @Override
    public Tensor matMul(Tensor dense) {
        return scope.result(product(null, dense), dy -> backward(dense, dy), dense);
    }

    @Override
    public Tensor addProduct(Tensor start, Tensor dense) {
        return scope.resultLike(start, product(value(start), dense), dy -> backward(dense, dy), dense);
    }

    private Matrix product(@Nullable Matrix start, Tensor dense) {
        Matrix y = scope.blank(matrix.get().rows(), dense.columns());
        matrix.get().multiply(value(dense), start, y);
        return y;
    }

    /** dx = Aᵀ dy. */
    private void backward(Tensor dense, Matrix dy) {
        scope.tape.accumulate(dense, (soFar, dx) -> transpose.get().multiply(dy, soFar, dx));
    }

    @Override
    public SparseMatrix transposed() {
        return new VectorSparseMatrix(scope, transpose, matrix);
    }

    @Override
    public SparseMatrix withValues(float[] values) {
        return new VectorSparseMatrix(
                scope,
                () -> matrix.get().withValues(values),
                () -> transpose.get().withValues(values));
    }
}
