package dev.satstream.engine.vector.kernel;

import static dev.satstream.engine.vector.kernel.Matrix.INDEX_MASK;

import dev.satstream.model.tape.Kernels;
import dev.satstream.model.tensor.Cavity;
import dev.satstream.model.tensor.SparsePattern;
import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorSpecies;

/**
 * The messages of a {@link Cavity} and their gradient, clause by clause. No row is ever stored for an edge: the backward pass adds up a
 * clause again. A strip that is one vector short still reads that vector, but does not write it.
 */
final class CavityMessages implements Kernels.CavitySums<Matrix> {
    private static final VectorSpecies<Float> FLOATS = Lanes.FLOATS;
    private static final int LANES = Lanes.COUNT;

    private final int clauses;
    private final int literals;
    // A clause of -1 follows the last edge.
    private final int[] clauseOf;
    private final int[] literalOf;
    private final float[] weights;

    CavityMessages(Cavity.Edges edges) {
        SparsePattern incidence = edges.incidence();
        clauses = incidence.rows;
        literals = incidence.columns;
        literalOf = incidence.compressed().columnOf();
        weights = edges.weights();
        clauseOf = Arrays.copyOf(incidence.rowOf, literalOf.length + 1);
        clauseOf[literalOf.length] = -1;
    }

    @Override
    public void forward(Matrix x, Matrix own, Matrix multipliers, Matrix out) {
        requireShapes(x, own, multipliers);
        out.fill(0).requireShapeOf(x);
        for (int column = 0; column < x.stride; column += 2 * LANES) {
            forward(x, own, multipliers, out, column);
        }
    }

    private void forward(Matrix x, Matrix own, Matrix multipliers, Matrix out, int column) {
        int[] clauseOf = this.clauseOf;
        int[] literalOf = this.literalOf;
        float[] source = x.data;
        float[] target = out.data;
        int stride = x.stride;
        int from = x.offset + column;
        int to = out.offset + column;
        boolean whole = column + 2 * LANES <= stride;
        FloatVector zero = FloatVector.zero(FLOATS);
        for (int first = 0, e = 0; first < literalOf.length; first = e) {
            int clause = clauseOf[first];
            int at = (own.offset + column + clause * stride) & INDEX_MASK;
            FloatVector sum0 = FloatVector.fromArray(FLOATS, own.data, at);
            FloatVector sum1 = FloatVector.fromArray(FLOATS, own.data, at + LANES);
            do {
                at = (from + literalOf[e] * stride) & INDEX_MASK;
                sum0 = sum0.add(FloatVector.fromArray(FLOATS, source, at));
                sum1 = sum1.add(FloatVector.fromArray(FLOATS, source, at + LANES));
            } while (clauseOf[++e] == clause);
            float multiplier = multipliers.data[multipliers.offset + clause * multipliers.stride];
            e = first;
            do {
                int row = literalOf[e] * stride;
                at = (from + row) & INDEX_MASK;
                FloatVector others0 = sum0.sub(FloatVector.fromArray(FLOATS, source, at));
                FloatVector others1 = sum1.sub(FloatVector.fromArray(FLOATS, source, at + LANES));
                FloatVector weight = FloatVector.broadcast(FLOATS, multiplier * weights[e]);
                at = (to + row) & INDEX_MASK;
                others0.blend(zero, others0.lt(zero))
                        .fma(weight, FloatVector.fromArray(FLOATS, target, at))
                        .intoArray(target, at);
                if (whole) {
                    others1.blend(zero, others1.lt(zero))
                            .fma(weight, FloatVector.fromArray(FLOATS, target, at + LANES))
                            .intoArray(target, at + LANES);
                }
            } while (clauseOf[++e] == clause);
        }
    }

    @Override
    public void backward(Matrix x, Matrix own, Matrix multipliers, Matrix dy, Matrix dx, Matrix dOwn) {
        requireShapes(x, own, multipliers);
        dy.requireShapeOf(x);
        dx.requireShapeOf(x);
        dOwn.requireShapeOf(own);
        for (int column = 0; column < x.stride; column += 2 * LANES) {
            backward(x, own, multipliers, dy, dx, dOwn, column);
        }
    }

    /** Each edge's gradient goes to the clause and to all its literals, and is taken back from the edge's own. */
    private void backward(Matrix x, Matrix own, Matrix multipliers, Matrix dy, Matrix dx, Matrix dOwn, int column) {
        int[] clauseOf = this.clauseOf;
        int[] literalOf = this.literalOf;
        float[] source = x.data;
        float[] target = dx.data;
        int stride = x.stride;
        int from = x.offset + column;
        int to = dx.offset + column;
        boolean whole = column + 2 * LANES <= stride;
        FloatVector zero = FloatVector.zero(FLOATS);
        for (int first = 0, e = 0; first < literalOf.length; first = e) {
            int clause = clauseOf[first];
            int at = (own.offset + column + clause * stride) & INDEX_MASK;
            FloatVector sum0 = FloatVector.fromArray(FLOATS, own.data, at);
            FloatVector sum1 = FloatVector.fromArray(FLOATS, own.data, at + LANES);
            do {
                at = (from + literalOf[e] * stride) & INDEX_MASK;
                sum0 = sum0.add(FloatVector.fromArray(FLOATS, source, at));
                sum1 = sum1.add(FloatVector.fromArray(FLOATS, source, at + LANES));
            } while (clauseOf[++e] == clause);
            float multiplier = multipliers.data[multipliers.offset + clause * multipliers.stride];
            FloatVector total0 = zero;
            FloatVector total1 = zero;
            e = first;
            do {
                int row = literalOf[e] * stride;
                at = (from + row) & INDEX_MASK;
                VectorMask<Float> shut0 = sum0.lt(FloatVector.fromArray(FLOATS, source, at));
                VectorMask<Float> shut1 = sum1.lt(FloatVector.fromArray(FLOATS, source, at + LANES));
                FloatVector weight = FloatVector.broadcast(FLOATS, multiplier * weights[e]);
                at = (dy.offset + column + row) & INDEX_MASK;
                FloatVector edge0 =
                        FloatVector.fromArray(FLOATS, dy.data, at).mul(weight).blend(zero, shut0);
                FloatVector edge1 = FloatVector.fromArray(FLOATS, dy.data, at + LANES)
                        .mul(weight)
                        .blend(zero, shut1);
                total0 = total0.add(edge0);
                total1 = total1.add(edge1);
                at = (to + row) & INDEX_MASK;
                FloatVector.fromArray(FLOATS, target, at).sub(edge0).intoArray(target, at);
                if (whole) {
                    FloatVector.fromArray(FLOATS, target, at + LANES).sub(edge1).intoArray(target, at + LANES);
                }
            } while (clauseOf[++e] == clause);
            e = first;
            do {
                at = (to + literalOf[e] * stride) & INDEX_MASK;
                FloatVector.fromArray(FLOATS, target, at).add(total0).intoArray(target, at);
                if (whole) {
                    FloatVector.fromArray(FLOATS, target, at + LANES)
                            .add(total1)
                            .intoArray(target, at + LANES);
                }
            } while (clauseOf[++e] == clause);
            at = (dOwn.offset + column + clause * stride) & INDEX_MASK;
            FloatVector.fromArray(FLOATS, dOwn.data, at).add(total0).intoArray(dOwn.data, at);
            if (whole) {
                FloatVector.fromArray(FLOATS, dOwn.data, at + LANES).add(total1).intoArray(dOwn.data, at + LANES);
            }
        }
    }

    private void requireShapes(Matrix x, Matrix own, Matrix multipliers) {
        Matrix.require(x.rows == literals && own.rows == clauses && own.columns == x.columns);
        Matrix.require(multipliers.rows == clauses && multipliers.columns == 1);
    }
}
