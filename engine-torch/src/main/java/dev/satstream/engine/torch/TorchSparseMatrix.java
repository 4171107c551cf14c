package dev.satstream.engine.torch;

import static dev.satstream.engine.torch.TorchScope.unwrap;

import ai.djl.ndarray.NDArray;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.Tensor;
import org.jspecify.annotations.Nullable;

/**
 * A list of entries, which is never sorted.
 *
 * @param values [entries, 1]; null if all are 1
 */
record TorchSparseMatrix(
        TorchScope scope,
        NDArray rowOf,
        NDArray columnOf,
        @Nullable NDArray values,
        int rows,
        int columns) implements SparseMatrix {
    @Override
    public Tensor matMul(Tensor dense) {
        return addProduct(scope.sharedZeros(rows, dense.columns()), dense);
    }

    @Override
    public Tensor addProduct(Tensor start, Tensor dense) {
        NDArray sum = values == null
                ? scope.script.call("sums", unwrap(start), unwrap(dense), rowOf, columnOf)
                : scope.script.call("product", unwrap(start), unwrap(dense), rowOf, columnOf, values);
        return scope.wrap(sum, rows, dense.columns());
    }

    @Override
    public SparseMatrix transposed() {
        return new TorchSparseMatrix(scope, columnOf, rowOf, values, columns, rows);
    }

    @Override
    public Tensor timesRow(Tensor row) {
        return matMul(row.detached().transposed()).transposed();
    }
}
