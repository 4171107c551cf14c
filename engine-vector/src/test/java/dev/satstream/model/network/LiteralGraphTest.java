package dev.satstream.model.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.engine.vector.VectorEngine;
import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.tensor.BoundWeights;
import dev.satstream.model.tensor.Engine;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LiteralGraphTest {
    // The literal -1 is in four binary clauses and a ternary one.
    private static final Formula STAR = Formula.of(5, -1, -2, 0, -1, -3, 0, -1, -4, 0, -1, -5, 0, -1, 2, 3, 0);

    private final Engine engine = new VectorEngine(1);

    /** What the literal -1 receives if it is in so many clauses of this width, and each sends 1. */
    private float received(int clauses, int width, boolean damped) {
        Formula star = Formula.of(
                clauses + width,
                IntStream.range(0, clauses)
                        .mapToObj(c -> IntStream.concat(IntStream.of(-1), IntStream.range(c + 2, c + 1 + width))
                                .toArray())
                        .toList());
        Model model = new Model(Architecture.LPGNN_RECURRENT.defaults(), 0);
        try (Scope scope = model.bind(engine, false).open()) {
            LiteralGraph graph = new LiteralGraph(scope, new GraphBatch(List.of(star)));
            return (damped ? graph.dampedToLiterals() : graph.incidence.transposed())
                    .matMul(scope.ones(clauses, 1))
                    .toArray()[star.variables()];
        }
    }

    @ParameterizedTest
    @CsvSource({"3, 2, 3", "27, 2, 9", "12, 3, 12", "27, 3, 12"})
    void theMessagesOfManyClausesAreDamped(int clauses, int width, float sum) {
        assertThat(received(clauses, width, true)).isCloseTo(sum, within(1e-4f));
        assertThat(received(clauses, width, false)).isEqualTo(clauses);
    }

    @Test
    void theDefaultModelDampsBothLiteralsOfAVariableAlike() {
        // Variable 1 is true in 24 clauses, and false in 6.
        GraphBatch batch = new GraphBatch(List.of(Formula.of(
                32,
                IntStream.range(0, 30)
                        .mapToObj(c -> new int[] {c < 24 ? 1 : -1, c + 2, c + 3})
                        .toList())));
        int lastOfVariableOne = 3 * 29;

        assertThat(batch.evenlyDampedEdges().weights()).startsWith(0.5f, 1, 1).endsWith(0.5f, 1, 1);
        assertThat(batch.dampedEdges().weights()[lastOfVariableOne]).isOne();
    }

    private float[] gradient(int revision, Formula formula) {
        return new Model(Architecture.LPGNN_RECURRENT.defaults(revision), 0)
                .gradient(engine, List.of(Instance.uncertified(formula, Label.SAT)), 0)
                .values();
    }

    @Test
    void theThirdRevisionDiffersFromTheSecondOnlyWhereThereIsDamping() {
        Formula ternary = Formula.of(3, 1, 2, 3, 0, 1, -2, 3, 0, 1, 2, -3, 0, 1, -2, -3, 0);

        assertThat(gradient(3, ternary)).isEqualTo(gradient(2, ternary));
        assertThat(gradient(3, STAR)).isNotEqualTo(gradient(2, STAR));
    }

    @Test
    void aClauseTellsALiteralWhatItsOtherLiteralsHaveSent() {
        Model model = new Model(Architecture.LPGNN_RECURRENT.defaults(), 0);
        try (Scope scope = model.bind(engine, false).open()) {
            Formula formula = Formula.of(3, 1, 2, -3, 0, 1, 3, 0);
            // The rows are the literals 1, 2, 3, -1, -2 and -3.
            Tensor sent = scope.constant(new float[] {1, 2, 4, 8, 16, 32}, 6, 1);
            Tensor biases = scope.constant(new float[] {0, -2}, 2, 1);
            Tensor multipliers = scope.constant(new float[] {1, 100}, 2, 1);

            assertThat(scope.cavity(new GraphBatch(List.of(formula)).dampedEdges())
                            .weightedBy(multipliers)
                            .apply(sent, biases)
                            .toArray())
                    .containsExactly(34 + 200, 33, 0, 0, 0, 3);
        }
    }

    @Test
    void aConfidentModelsGradientHasNoElementsThatWouldBecomeSubnormal() {
        float[] logits = {40, 45, 70, 0};
        BoundWeights weights = engine.bind(List.of(new BoundWeights.Dimensions(4, 1)), logits, true);
        try (Scope scope = weights.open()) {
            LiteralGraph graph = new LiteralGraph(scope, new GraphBatch(List.of(Formula.of(4, 1, 2, 0, 3, 0, 4, 0))));
            scope.backward(
                    graph.violation(graph.literalLogits(scope.parameter(0))).sum(), 1);
        }
        assertThat(weights.gradient()).startsWith(0, 0, 0);
        assertThat(weights.gradient()[3]).isCloseTo(-0.25f, within(1e-6f));
    }
}
