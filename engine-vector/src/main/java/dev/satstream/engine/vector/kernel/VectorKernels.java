package dev.satstream.engine.vector.kernel;

import dev.satstream.model.tape.Kernels;
import dev.satstream.model.tensor.Cavity;
import dev.satstream.model.tensor.SparsePattern;
import org.jspecify.annotations.Nullable;

/** The kernels of this package, as the tape calls them. Thread-safe. */
public final class VectorKernels implements Kernels<Matrix> {
    @Override
    public void load(float[] values, int from, Matrix out) {
        out.load(values, from);
    }

    @Override
    public float[] store(Matrix x) {
        float[] values = new float[x.rows * x.columns];
        x.store(values, 0);
        return values;
    }

    @Override
    public void fill(float value, Matrix out) {
        out.fill(value);
    }

    @Override
    public void affine(Matrix x, float scale, float shift, Matrix out) {
        Elementwise.affine(x, scale, shift, out);
    }

    @Override
    public void addScaled(Matrix a, float scale, Matrix b, Matrix out) {
        Elementwise.addScaled(a, scale, b, out);
    }

    @Override
    public void multiply(Matrix a, Matrix b, Matrix out) {
        Elementwise.multiply(a, b, out);
    }

    @Override
    public void addProduct(Matrix a, Matrix b, Matrix out) {
        Elementwise.addProduct(a, b, out);
    }

    @Override
    public void divide(Matrix a, Matrix b, Matrix out) {
        Elementwise.divide(a, b, out);
    }

    @Override
    public void apply(Kernels.Activation function, Matrix x, Matrix out) {
        switch (function) {
            case SIGMOID -> Activations.sigmoid(x, 1, out);
            case TANH -> Activations.tanh(x, out);
            case SOFTPLUS -> Activations.softplus(x, out);
            case EXP -> Activations.exp(x, 1, out);
            case LOG -> Activations.log(x, out);
            case SQRT -> Activations.sqrt(x, out);
            case STEP -> Activations.step(x, out);
        }
    }

    @Override
    public void keepWherePositive(Matrix gate, Matrix x, Matrix out) {
        Activations.keepWherePositive(gate, x, out);
    }

    @Override
    public void sumAndDifference(Matrix a, Matrix b, boolean relu, Matrix sum, Matrix difference) {
        Elementwise.sumAndDifference(a, b, relu, sum, difference);
    }

    @Override
    public void flush(Matrix dy) {
        Activations.flush(dy);
    }

    @Override
    public void transpose(Matrix x, Matrix out) {
        out.fill(0).addTransposed(x);
    }

    @Override
    public void addTransposed(Matrix x, Matrix out) {
        out.addTransposed(x);
    }

    @Override
    public void copyColumns(Matrix x, int from, int count, Matrix out, int to) {
        Rows.copyColumns(x, from, count, out, to);
    }

    @Override
    public void addColumns(Matrix x, int from, int count, Matrix out, int to) {
        Rows.addColumns(x, from, count, out, to);
    }

    @Override
    public void addToEachRow(Matrix row, Matrix out) {
        Rows.addToEach(row, out);
    }

    @Override
    public void addToAll(Matrix one, Matrix out) {
        Elementwise.affine(out, 1, store(one)[0], out);
    }

    @Override
    public void sum(Matrix x, Matrix out) {
        double sum = 0;
        for (float element : store(x)) {
            sum += element;
        }
        out.fill((float) sum);
    }

    @Override
    public void addUp(Matrix x, Matrix gradient) {
        Rows.addUp(x, gradient);
    }

    @Override
    public void addTransposedProduct(Matrix a, Matrix b, Matrix gradient) {
        Product.addTransposed(a, b, gradient);
    }

    @Override
    public void product(Matrix a, Matrix b, int firstColumn, @Nullable Matrix start, Matrix c) {
        Product.multiply(a, b, firstColumn, start, c);
    }

    @Override
    public void blockProducts(Matrix a, Matrix b, int blocks, boolean transposed, Matrix c) {
        int aRows = a.rows / blocks;
        int bRows = b.rows / blocks;
        Matrix turned = transposed ? Matrix.zeros(/* rows= */ b.columns, /* columns= */ bRows) : null;
        for (int block = 0; block < blocks; block++) {
            Matrix right = b.rowRange(block * bRows, bRows);
            Product.multiply(
                    a.rowRange(block * aRows, aRows),
                    turned == null ? right : turned.fill(0).addTransposed(right),
                    0,
                    null,
                    c.rowRange(block * aRows, aRows));
        }
    }

    @Override
    public Kernels.NormGradient<Matrix> layerNorm(Matrix x, Matrix scale, Matrix shift, Matrix out) {
        float[] statistics = LayerNorm.forward(x, scale, shift, out);
        return (dy, dScale, dShift) -> LayerNorm.backward(dy, x, scale, statistics, dScale, dShift);
    }

    @Override
    public Kernels.Sparse<Matrix> sparse(SparsePattern pattern, float @Nullable [] values) {
        return new SparseRows(pattern, values);
    }

    @Override
    public Kernels.CavitySums<Matrix> cavity(Cavity.Edges edges) {
        return new CavityMessages(edges);
    }
}
