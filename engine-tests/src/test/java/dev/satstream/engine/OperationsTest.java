package dev.satstream.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.satstream.core.Rng;
import dev.satstream.engine.torch.TorchEngine;
import dev.satstream.model.tensor.BoundWeights;
import dev.satstream.model.tensor.BoundWeights.Dimensions;
import dev.satstream.model.tensor.Cavity;
import dev.satstream.model.tensor.Engine;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.SparsePattern;
import dev.satstream.model.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each operation of our two engines against PyTorch, forward and backward, on seeded shapes and values. */
class OperationsTest {

    private static final Engine TORCH = new TorchEngine(1);
    private static final int SEEDS = 12;
    // As a share of the largest element, since a sum whose terms cancel loses digits on either engine.
    private static final float TOLERANCE = 2e-5f;

    /** The shapes of the inputs: a matrix, one row, or the weights for two matrices side by side. */
    private enum Input {
        MATRIX,
        ROW,
        WEIGHTS;

        Dimensions of(int rows, int columns) {
            return switch (this) {
                case MATRIX -> new Dimensions(rows, columns);
                case ROW -> new Dimensions(1, columns);
                case WEIGHTS -> new Dimensions(columns, 2 * columns);
            };
        }
    }

    private record Operation(String name, BiFunction<Scope, Tensor[], Tensor> apply, List<Input> inputs) {
        @Override
        public String toString() {
            return name;
        }
    }

    private record Result(float[] values, float[] gradient) {}

    private static Operation of(String name, BiFunction<Scope, Tensor[], Tensor> apply, Input... inputs) {
        return new Operation(name, apply, List.of(inputs));
    }

    private static Operation unary(String name, UnaryOperator<Tensor> apply) {
        return of(name, (scope, x) -> apply.apply(x[0]), Input.MATRIX);
    }

    private static int[] places(int count, int bound, long seed) {
        Rng rng = new Rng(seed);
        return IntStream.generate(() -> rng.nextInt(bound)).limit(count).toArray();
    }

    private static SparseMatrix sparse(Scope scope, int rows, int columns) {
        return sparse(scope, rows, columns, 40);
    }

    private static SparseMatrix sparse(Scope scope, int rows, int columns, int entries) {
        return scope.sparse(
                new SparsePattern(places(entries, rows, 1), places(entries, columns, 2), rows, columns),
                random(entries, 2));
    }

    /** There are as many clauses as literals. Some of each have no edge. */
    private static Tensor cavity(Scope scope, Tensor literals, Tensor clauses) {
        int rows = literals.rows();
        int[] clauseOf = IntStream.of(places(3 * rows, rows, 1)).sorted().toArray();
        return scope.cavity(new Cavity.Edges(
                        new SparsePattern(clauseOf, places(3 * rows, rows, 2), rows, rows), random(2 * rows, 3)))
                .weightedBy(constant(scope, rows, 1, 4))
                .apply(literals, clauses);
    }

    private static Stream<Operation> basics() {
        Input matrix = Input.MATRIX;
        Input row = Input.ROW;
        return Stream.of(
                of("add", (scope, x) -> x[0].add(x[1]), matrix, matrix),
                of("sub", (scope, x) -> x[0].sub(x[1]), matrix, matrix),
                of("mul", (scope, x) -> x[0].mul(x[1]), matrix, matrix),
                of("div", (scope, x) -> x[0].div(x[1].affine(1, 4)), matrix, matrix),
                unary("atLeast and atMost", x -> x.atLeast(-1).atMost(2)),
                unary("mul by itself", x -> x.mul(x)),
                unary("affine", x -> x.affine(3, 1)),
                unary("relu", Tensor::relu),
                unary("sigmoid", Tensor::sigmoid),
                unary("tanh", Tensor::tanh),
                unary("softplus", Tensor::softplus),
                unary("exp", Tensor::exp),
                unary("log", x -> x.affine(1, 4).log()),
                unary("reciprocal", x -> x.affine(1, 4).reciprocal()),
                unary("sqrt", x -> x.affine(1, 4).sqrt()),
                unary("neg and oneMinus", x -> x.neg().mul(x.oneMinus())),
                unary("withGradientTimes", x -> x.withGradientTimes(0.3f).mul(x)),
                unary("transposed", Tensor::transposed),
                unary("detached", x -> x.detached().mul(x)),
                unary("isPositive", x -> x.isPositive().add(x)),
                unary("sum", x -> x.affine(1, 4).sum()),
                unary("splitRows", x -> x.splitRows(1, x.rows() - 1).get(1)),
                unary("splitColumns", x -> x.splitColumns(2, x.columns() - 2).get(1)),
                unary("sparse", x -> sparse(x.scope(), 9, x.rows()).matMul(x)),
                unary(
                        "sparse, transposed",
                        x -> sparse(x.scope(), x.rows(), 9).transposed().matMul(x)),
                of(
                        "sparse, added",
                        (scope, x) -> sparse(scope, x[0].rows(), x[0].rows()).addProduct(x[0], x[1]),
                        matrix,
                        matrix),
                of("cavity", (scope, x) -> cavity(scope, x[0], x[1]), matrix, matrix),
                of(
                        "pairedLayer",
                        (scope, x) -> scope.pairedLayer(x[0], x[1], x[2]).apply(x[3], x[4]),
                        Input.WEIGHTS,
                        Input.WEIGHTS,
                        row,
                        matrix,
                        matrix),
                of(
                        "addLinear",
                        (scope, x) -> scope.addLinear(x[0], x[1], x[2], x[3], x[4]),
                        matrix,
                        Input.WEIGHTS,
                        row,
                        matrix,
                        matrix),
                of("concatRows", Scope::concatRows, matrix, row),
                of("concatColumns", Scope::concatColumns, matrix, matrix));
    }

    private static Stream<Operation> layers() {
        Input matrix = Input.MATRIX;
        Input row = Input.ROW;
        return Stream.of(
                unary(
                        "sparse, with long rows",
                        x -> sparse(x.scope(), 3, x.rows(), 700).matMul(x)),
                of(
                        "sparse, times a row",
                        (scope, x) -> sparse(scope, x[0].columns(), x[0].columns())
                                .timesRow(x[0])
                                .add(x[0]),
                        row),
                unary(
                        "timesBlocks",
                        x -> x.timesBlocks(x, 2, true)
                                .timesBlocks(x, 2, false)
                                .affine(1e-3, 0)
                                .add(x)),
                of(
                        "stackSumAndDifference",
                        (scope, x) -> scope.stackSumAndDifference(x[0], x[1], true),
                        matrix,
                        matrix),
                of(
                        "sumAndDifferenceOfHalves",
                        (scope, x) -> scope.concatRows(
                                scope.sumAndDifferenceOfHalves(x[0]).toArray(Tensor[]::new)),
                        matrix),
                of(
                        "linear",
                        (scope, x) -> scope.linear(x[0], x[1], true, x[2], x[3]),
                        Input.WEIGHTS,
                        row,
                        matrix,
                        matrix),
                of("linear with no bias", (scope, x) -> scope.linear(x[0], null, false, x[1]), matrix, matrix),
                of("layerNorm", (scope, x) -> scope.layerNorm(x[0], x[1], x[2]), matrix, row, row));
    }

    static Stream<Arguments> inputs() {
        return Stream.concat(basics(), layers())
                .flatMap(operation -> IntStream.range(0, operation.inputs().size())
                        .boxed()
                        .flatMap(input ->
                                Stream.of("vector", "cuda").map(engine -> Arguments.of(operation, input, engine))));
    }

    private static float[] random(int size, long seed) {
        Rng rng = new Rng(seed);
        float[] values = new float[size];
        IntStream.range(0, size).forEach(i -> values[i] = (float) (6 * rng.nextDouble() - 3));
        return values;
    }

    private static Tensor constant(Scope scope, int rows, int columns, long seed) {
        return scope.constant(random(rows * columns, seed), rows, columns);
    }

    /** All inputs are frozen but one. The shapes lie below, on and across the lengths of vectors and of a product's blocks. */
    private static Result run(Engine engine, Operation operation, int free, long seed) {
        Rng rng = new Rng(seed);
        int rows = 2 + 2 * rng.nextInt(seed % 3 == 0 ? 80 : 6);
        int columns = 4 + rng.nextInt(seed % 4 == 0 ? 90 : 45);
        List<Dimensions> shapes = operation.inputs().stream()
                .map(input -> input.of(rows, columns))
                .toList();
        BoundWeights weights =
                engine.bind(List.of(shapes.get(free)), random(shapes.get(free).size(), rng.nextLong()), true);
        try (Scope scope = weights.open()) {
            // Inside a step, so that what the backward pass has not saved is released, and then overwritten.
            Tensor result = scope.step(() -> {
                        Tensor[] inputs = new Tensor[shapes.size()];
                        Arrays.setAll(
                                inputs,
                                i -> i == free
                                        ? scope.parameter(0).neg()
                                        : constant(
                                                scope,
                                                shapes.get(i).rows(),
                                                shapes.get(i).columns(),
                                                rng.nextLong()));
                        return List.of(operation.apply().apply(scope, inputs));
                    })
                    .get(0);
            shapes.forEach(shape -> scope.zeros(shape.rows(), shape.columns()));
            float[] values = result.toArray();
            scope.backward(
                    result.mul(constant(scope, result.rows(), result.columns(), rng.nextLong()))
                            .sum(),
                    1);
            return new Result(values, weights.gradient());
        }
    }

    private static void assertClose(float[] actual, float[] expected, String what) {
        float largest = (float) IntStream.range(0, expected.length)
                .mapToDouble(i -> Math.abs(expected[i]))
                .max()
                .orElseThrow();
        assertThat(largest).as(what).isPositive();
        assertThat(actual).as(what).containsExactly(expected, within(TOLERANCE * largest));
    }

    @ParameterizedTest(name = "{0}, input {1}, on {2}")
    @MethodSource("inputs")
    void theResultAndAnInputsGradientArePyTorchs(Operation operation, int free, String name) {
        Engine engine = Engines.named(name, 1);
        for (long seed = 0; seed < SEEDS; seed++) {
            Result ours = run(engine, operation, free, seed);
            Result theirs = run(TORCH, operation, free, seed);
            assertClose(ours.values(), theirs.values(), "the result with seed " + seed);
            assertClose(ours.gradient(), theirs.gradient(), "the gradient with seed " + seed);
        }
    }
}
