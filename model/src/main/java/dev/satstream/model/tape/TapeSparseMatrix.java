package dev.satstream.model.tape;

import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.SparsePattern;
import dev.satstream.model.tensor.Tensor;
import org.jspecify.annotations.Nullable;

/** A sparse matrix within its pass. Each side goes into the engine's form when it is first used. */
final class TapeSparseMatrix<M extends Storage<M>> implements SparseMatrix {
    private final TapeScope<M> scope;
    private final SparsePattern pattern;
    private final float @Nullable [] values;
    private Kernels.@Nullable Sparse<M> entries;
    private @Nullable TapeSparseMatrix<M> transposed;

    TapeSparseMatrix(TapeScope<M> scope, SparsePattern pattern, float @Nullable [] values) {
        this.scope = scope;
        this.pattern = pattern;
        this.values = values;
    }

    private Kernels.Sparse<M> entries() {
        if (entries == null) {
            entries = scope.tape.kernels.sparse(pattern, values);
        }
        return entries;
    }

    @Override
    public Tensor matMul(Tensor dense) {
        return scope.result(product(null, dense), dy -> backward(dense, dy), dense);
    }

    @Override
    public Tensor addProduct(Tensor start, Tensor dense) {
        return scope.resultLike(start, product(scope.tape.value(start), dense), dy -> backward(dense, dy), dense);
    }

    private M product(@Nullable M start, Tensor dense) {
        M y = scope.blank(pattern.rows, dense.columns());
        entries().multiply(scope.tape.value(dense), start, y);
        return y;
    }

    /** dx = Aᵀ dy. */
    private void backward(Tensor dense, M dy) {
        scope.tape.accumulate(dense, (soFar, dx) -> transposed().entries().multiply(dy, soFar, dx));
    }

    @Override
    public Tensor timesRow(Tensor row) {
        M y = scope.blank(1, pattern.rows);
        entries().multiplyRow(scope.tape.value(row), y);
        return scope.constant(y);
    }

    @Override
    public TapeSparseMatrix<M> transposed() {
        if (transposed == null) {
            transposed = new TapeSparseMatrix<>(scope, pattern.transposed(), values);
            transposed.transposed = this;
        }
        return transposed;
    }
}
