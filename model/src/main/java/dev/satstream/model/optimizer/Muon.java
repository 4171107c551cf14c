package dev.satstream.model.optimizer;

import dev.satstream.model.layers.ParameterLayout;
import dev.satstream.model.network.Model;
import dev.satstream.model.tensor.BoundWeights;
import dev.satstream.model.tensor.Engine;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Muon (Jordan and others, 2024). A weight matrix moves along its momentum with all singular values set to about 1, so that a
 * few steep directions, which a long unrolled search always has, cannot take over a step. Vectors and thin matrices keep
 * Adam's step. The momentum is Adam's running mean, so a checkpoint holds nothing more.
 */
final class Muon {
    private static final int MIN_SIDE = 8;
    // A matrix's step, relative to the learning rate.
    private static final double STEP = 2;
    // Steps have a fixed length, so without a decay the weights of an endless run would grow without bound.
    private static final double DECAY = 0.02;
    // The authors' quintic Newton-Schulz iteration, which brings singular values to between 0.7 and 1.2.
    private static final int ITERATIONS = 5;
    private static final float LINEAR = 3.4445f;
    private static final float CUBIC = -4.775f;
    private static final float QUINTIC = 2.0315f;

    private Muon() {}

    /** As {@link Adam#update}. */
    static boolean update(
            Engine engine,
            Adam adam,
            Model model,
            Model.Gradient gradient,
            double learningRate,
            double weightDecay,
            long update) {
        float[] weights = model.weights();
        float[] before = weights.clone();
        if (!adam.update(weights, gradient, learningRate, weightDecay, update)) {
            return false;
        }
        float share = (1 - Adam.BETA1) * Adam.clipFactor(gradient.values());
        float step = (float) (STEP * learningRate);
        float kept = (float) (1 - DECAY * step);
        List<ParameterLayout.WeightMatrix> matrices = model.matrices().stream()
                .filter(matrix -> Math.min(matrix.rows(), matrix.columns()) >= MIN_SIDE)
                .toList();
        // Nesterov's look-ahead.
        float[] direction = new float[weights.length];
        float[] mean = adam.mean();
        float[] values = gradient.values();
        for (int i = 0; i < direction.length; i++) {
            direction[i] = Adam.BETA1 * mean[i] + share * values[i];
        }
        orthogonalize(engine, matrices, direction);
        for (ParameterLayout.WeightMatrix matrix : matrices) {
            for (int i = matrix.offset(), end = i + matrix.size(); i < end; i++) {
                weights[i] = kept * before[i] - step * direction[i];
            }
        }
        return true;
    }

    /**
     * Gives each of the matrices within the values singular values near 1, and keeps its singular vectors. Zero stays zero. Those of
     * one shape go through the engine as one stack, since a GPU takes as long for one small product as for hundreds.
     */
    static void orthogonalize(Engine engine, List<ParameterLayout.WeightMatrix> matrices, float[] values) {
        Map<BoundWeights.Dimensions, List<ParameterLayout.WeightMatrix>> byShape = matrices.stream()
                .collect(Collectors.groupingBy(Muon::lyingShape, LinkedHashMap::new, Collectors.toList()));
        // The scope needs no weights, but PyTorch cannot bind none.
        try (Scope scope = engine.bind(List.of(new BoundWeights.Dimensions(1, 1)), new float[1], false)
                .open()) {
            byShape.forEach((shape, alike) -> {
                float[] stack = new float[alike.size() * shape.size()];
                for (int block = 0; block < alike.size(); block++) {
                    ParameterLayout.WeightMatrix matrix = alike.get(block);
                    copy(
                            values,
                            matrix.offset(),
                            matrix.rows(),
                            matrix.columns(),
                            isTall(matrix),
                            stack,
                            block * shape.size());
                    normalize(stack, block * shape.size(), shape.size());
                }
                float[] result = iterate(
                                scope.constant(stack, alike.size() * shape.rows(), shape.columns()), alike.size())
                        .toArray();
                for (int block = 0; block < alike.size(); block++) {
                    ParameterLayout.WeightMatrix matrix = alike.get(block);
                    copy(
                            result,
                            block * shape.size(),
                            shape.rows(),
                            shape.columns(),
                            isTall(matrix),
                            values,
                            matrix.offset());
                }
            });
        }
    }

    /** A tall matrix is transposed, so that its Gram matrix is the smaller of the two. */
    private static boolean isTall(ParameterLayout.WeightMatrix matrix) {
        return matrix.rows() > matrix.columns();
    }

    private static BoundWeights.Dimensions lyingShape(ParameterLayout.WeightMatrix matrix) {
        return isTall(matrix)
                ? new BoundWeights.Dimensions(matrix.columns(), matrix.rows())
                : new BoundWeights.Dimensions(matrix.rows(), matrix.columns());
    }

    /** X becomes (LINEAR + CUBIC G + QUINTIC G²) X, with G = X Xᵀ, for each block of the stack. */
    private static Tensor iterate(Tensor stack, int blocks) {
        Scope scope = stack.scope();
        int side = stack.rows() / blocks;
        float[] diagonals = new float[stack.rows() * side];
        for (int row = 0; row < stack.rows(); row++) {
            diagonals[row * side + row % side] = LINEAR;
        }
        Tensor linear = scope.constant(diagonals, stack.rows(), side);
        List<Tensor> state = List.of(stack);
        for (int iteration = 0; iteration < ITERATIONS; iteration++) {
            state = scope.advance(state, before -> {
                Tensor x = before.get(0);
                Tensor gram = x.timesBlocks(x, blocks, true);
                Tensor polynomial = gram.timesBlocks(gram, blocks, false)
                        .affine(QUINTIC, 0)
                        .add(gram.affine(CUBIC, 0))
                        .add(linear);
                return List.of(polynomial.timesBlocks(x, blocks, false));
            });
        }
        return state.get(0);
    }

    /** To a Frobenius norm of 1, so that no singular value is above 1. */
    private static void normalize(float[] values, int first, int count) {
        double squares = 0;
        for (int i = first; i < first + count; i++) {
            squares += (double) values[i] * values[i];
        }
        double scale = 1 / (Math.sqrt(squares) + 1e-20);
        for (int i = first; i < first + count; i++) {
            values[i] = (float) (values[i] * scale);
        }
    }

    private static void copy(
            float[] source, int from, int rows, int columns, boolean transposed, float[] target, int to) {
        if (!transposed) {
            System.arraycopy(source, from, target, to, rows * columns);
            return;
        }
        for (int row = 0; row < rows; row++) {
            for (int column = 0; column < columns; column++) {
                target[to + column * rows + row] = source[from + row * columns + column];
            }
        }
    }
}
