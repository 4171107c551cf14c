package dev.satstream.engine.torch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.satstream.core.Rng;
import dev.satstream.model.tensor.BoundWeights;
import dev.satstream.model.tensor.BoundWeights.Dimensions;
import dev.satstream.model.tensor.Engine;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import dev.satstream.pipeline.EngineChoice;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each operation, with all of its inputs frozen but one, against PyTorch. */
class GradientTest {
    private static final Engine VECTOR = EngineChoice.VECTOR.load("cpu", 1);
    private static final Engine TORCH = EngineChoice.PYTORCH.load("cpu", 1);
    private static final Dimensions MATRIX = new Dimensions(6, 5);
    private static final Dimensions ROW = new Dimensions(1, 5);

    private record Operation(String name, BiFunction<Scope, Tensor[], Tensor> apply, List<Dimensions> inputs) {
        @Override
        public String toString() {
            return name;
        }
    }

    private static Operation of(String name, BiFunction<Scope, Tensor[], Tensor> apply, Dimensions... inputs) {
        return new Operation(name, apply, List.of(inputs));
    }

    private static Operation unary(String name, UnaryOperator<Tensor> apply) {
        return of(name, (scope, x) -> apply.apply(x[0]), MATRIX);
    }

    static Stream<Arguments> inputs() {
        return Stream.of(
                        of("add", (scope, x) -> x[0].add(x[1]), MATRIX, MATRIX),
                        of("sub", (scope, x) -> x[0].sub(x[1]), MATRIX, MATRIX),
                        of("mul", (scope, x) -> x[0].mul(x[1]), MATRIX, MATRIX),
                        unary("affine", x -> x.affine(3, 1)),
                        unary("relu", Tensor::relu),
                        unary("sigmoid", Tensor::sigmoid),
                        unary("tanh", Tensor::tanh),
                        unary("softplus", Tensor::softplus),
                        unary("exp", Tensor::exp),
                        unary("log", x -> x.affine(1, 2).log()),
                        unary("transposed", Tensor::transposed),
                        unary("sum", Tensor::sum),
                        unary("splitRows", x -> x.splitRows(2, 4).get(1)),
                        unary("splitColumns", x -> x.splitColumns(2, 3).get(1)),
                        of("concatRows", Scope::concatRows, MATRIX, ROW),
                        of("concatColumns", Scope::concatColumns, MATRIX, MATRIX),
                        of(
                                "stackSumAndDifference",
                                (scope, x) -> scope.stackSumAndDifference(x[0], x[1], true),
                                MATRIX,
                                MATRIX),
                        of(
                                "sumAndDifferenceOfHalves",
                                (scope, x) -> scope.concatRows(
                                        scope.sumAndDifferenceOfHalves(x[0]).toArray(Tensor[]::new)),
                                MATRIX),
                        of(
                                "sparse",
                                (scope, x) -> scope.sparse(
                                                new int[] {0, 0, 1}, new int[] {1, 4, 4}, new float[] {1, -2, 3}, 2, 6)
                                        .matMul(x[0]),
                                MATRIX),
                        of(
                                "linear",
                                (scope, x) -> scope.linear(x[0], x[1], true, x[2], x[3]),
                                new Dimensions(5, 10),
                                ROW,
                                MATRIX,
                                MATRIX),
                        of("linear with no bias", (scope, x) -> scope.linear(x[0], null, false, x[1]), MATRIX, MATRIX),
                        of(
                                "layerNorm",
                                (scope, x) -> scope.layerNorm(x[0], x[1], x[2], x[3]),
                                MATRIX,
                                MATRIX,
                                ROW,
                                ROW),
                        of(
                                "layerNorm with no skip",
                                (scope, x) -> scope.layerNorm(x[0], null, x[1], x[2]),
                                MATRIX,
                                ROW,
                                ROW))
                .flatMap(operation -> IntStream.range(0, operation.inputs().size())
                        .mapToObj(input -> Arguments.of(operation, input)));
    }

    private static float[] random(int size, long seed) {
        Rng rng = new Rng(seed);
        float[] values = new float[size];
        IntStream.range(0, size).forEach(i -> values[i] = (float) (2 * rng.nextDouble() - 1));
        return values;
    }

    private static float[] gradient(Engine engine, Operation operation, int free) {
        List<Dimensions> inputs = operation.inputs();
        BoundWeights weights =
                engine.bind(List.of(inputs.get(free)), random(inputs.get(free).size(), free), true);
        try (Scope scope = weights.open()) {
            // Inside a step, so that what the backward pass has not saved is released, and then overwritten.
            Tensor result = scope.step(() -> List.of(operation
                            .apply()
                            .apply(
                                    scope,
                                    IntStream.range(0, inputs.size())
                                            .mapToObj(i -> i == free
                                                    ? scope.parameter(0).neg()
                                                    : scope.constant(
                                                            random(inputs.get(i).size(), i),
                                                            inputs.get(i).rows(),
                                                            inputs.get(i).columns()))
                                            .toArray(Tensor[]::new))))
                    .get(0);
            inputs.forEach(input -> scope.zeros(input.rows(), input.columns()));
            scope.backward(
                    result.mul(scope.constant(
                                    random(result.rows() * result.columns(), 9), result.rows(), result.columns()))
                            .sum(),
                    1);
        }
        return weights.gradient();
    }

    @ParameterizedTest(name = "{0}, input {1}")
    @MethodSource("inputs")
    void anInputGetsItsGradientWhenTheOthersAreFrozen(Operation operation, int free) {
        float[] expected = gradient(TORCH, operation, free);

        assertThat(expected).isNotEqualTo(new float[expected.length]);
        assertThat(gradient(VECTOR, operation, free)).containsExactly(expected, within(1e-5f));
    }
}
