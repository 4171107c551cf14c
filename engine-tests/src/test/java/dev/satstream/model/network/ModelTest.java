package dev.satstream.model.network;

import static dev.satstream.model.network.TestModels.BATCH;
import static dev.satstream.model.network.TestModels.CHAIN;
import static dev.satstream.model.network.TestModels.SQUARE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.LinearEncoding;
import dev.satstream.core.Rng;
import dev.satstream.core.score.Prediction;
import dev.satstream.engine.Engines;
import dev.satstream.model.file.ModelFile;
import dev.satstream.model.file.TensorFile;
import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.graph.LpSystem;
import dev.satstream.model.layers.ParameterLayout;
import dev.satstream.model.tensor.BoundWeights;
import dev.satstream.model.tensor.Engine;
import dev.satstream.model.tensor.NotANumberException;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What must hold for every network, on each engine. */
@ParameterizedClass
@ValueSource(strings = {"vector", "pytorch", "cuda"})
class ModelTest {
    private final IntFunction<Engine> withThreads;
    private final Engine engine;

    ModelTest(String name) {
        withThreads = threads -> Engines.named(name, threads);
        engine = withThreads.apply(1);
    }

    private static Model shaken(Architecture architecture) {
        return TestModels.shaken(architecture.defaults().sized(8, 3));
    }

    @ParameterizedTest
    @EnumSource
    void gradientsSurviveAGarbageCollection(Architecture architecture) {
        Model model = shaken(architecture);
        ParameterLayout layout = new ParameterLayout();
        Network network = architecture.network(layout, model.settings());
        BoundWeights weights = model.bind(engine, true);
        try (Scope scope = weights.open()) {
            Tensor loss = network.train(scope, new GraphBatch(List.of(SQUARE, CHAIN)), Targets.withoutCores(BATCH), 0)
                    .loss();
            System.gc();
            IntStream.range(0, 20_000)
                    .forEach(i -> ByteBuffer.allocateDirect(4 + i % 256).putInt(0, -1));
            scope.backward(loss, 1);
        }
        assertThat(weights.gradient())
                .containsExactly(model.gradient(engine, BATCH, 0).values(), within(1e-6f));
    }

    @ParameterizedTest
    @EnumSource
    void threadsShareABatchWithoutChangingItsGradient(Architecture architecture) {
        Model model = shaken(architecture);
        assertThat(model.gradient(withThreads.apply(2), BATCH, 0).values())
                .containsExactly(model.gradient(engine, BATCH, 0).values(), within(1e-5f));
    }

    @Test
    void theResidualMatchesADenseComputation() {
        List<Formula> formulas = List.of(SQUARE, CHAIN);
        GraphBatch batch = new GraphBatch(formulas);
        int nodes = batch.variables + batch.clauses;
        float[] z = new float[nodes];
        Rng rng = new Rng(3);
        IntStream.range(0, nodes).forEach(i -> z[i] = (float) rng.nextDouble());
        float[] expected = new float[nodes];
        for (int f = 0; f < formulas.size(); f++) {
            LinearEncoding encoding = new LinearEncoding(formulas.get(f));
            for (int c = 0; c < formulas.get(f).clauses(); c++) {
                float[] row = new float[nodes];
                for (int v = 1; v <= formulas.get(f).variables(); v++) {
                    row[batch.firstVariable[f] + v - 1] = encoding.coefficient(c, v);
                }
                row[batch.variables + batch.firstClause[f] + c] = -1;
                double residual = IntStream.range(0, nodes)
                                .mapToDouble(i -> row[i] * z[i])
                                .sum()
                        - encoding.bound(c);
                IntStream.range(0, nodes).forEach(i -> expected[i] += (float) (row[i] * residual));
            }
        }
        try (Scope scope = shaken(Architecture.GIN).bind(engine, false).open()) {
            assertThat(new LpSystem(scope, batch, 1)
                            .residual(scope.constant(z, nodes, 1))
                            .toArray())
                    .containsExactly(expected, within(1e-5f));
        }
    }

    @ParameterizedTest
    @EnumSource
    void aFormulaScoresTheSameAloneAndInABatch(Architecture architecture) {
        Model model = shaken(architecture);
        List<Formula> formulas = List.of(
                CHAIN, Formula.of(0), SQUARE, Formula.of(2), Formula.of(0, 0), Formula.of(2, 1, -1, 0, 2, 2, 0));
        List<Prediction> together = model.predict(engine, formulas);
        for (int f = 0; f < formulas.size(); f++) {
            Prediction alone = model.predict(engine, List.of(formulas.get(f))).get(0);
            assertThat(alone.assignment()).isEqualTo(together.get(f).assignment());
            assertThat(alone.satProbability()).isCloseTo(together.get(f).satProbability(), within(1e-5));
        }
    }

    @ParameterizedTest
    @EnumSource
    void anEmptyClauseOrFormulaHasAFiniteLoss(Architecture architecture) {
        for (Formula formula : List.of(Formula.of(0), Formula.of(1, 0))) {
            assertThat(shaken(architecture)
                            .gradient(engine, List.of(Instance.uncertified(formula, Label.UNSAT)), 0)
                            .loss())
                    .isFinite();
        }
    }

    @Test
    void aModelFileKeepsEverythingAndNoticesAnyChangedByte(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("m");
        Model model = shaken(Architecture.LPGNN_RECURRENT);
        new ModelFile(model, TensorFile.JSON.createObjectNode().put("run", "r")).write(file);
        ModelFile read = ModelFile.read(file);
        assertThat(read.model().weights()).isEqualTo(model.weights());
        assertThat(read.model().settings()).isEqualTo(model.settings());
        assertThat(read.provenance().path("run").asText()).isEqualTo("r");
        byte[] bytes = Files.readAllBytes(file);
        for (int at = 0; at < bytes.length; at += 37) {
            byte[] damaged = bytes.clone();
            damaged[at] ^= 1;
            Files.write(file, damaged);
            assertThatThrownBy(() -> ModelFile.read(file)).isInstanceOf(TensorFile.DamagedException.class);
        }
    }

    @ParameterizedTest
    @EnumSource
    void thePlantedLossIsMaskedWithoutAnAssignmentAndTheClauseLossIsNot(AssignmentLoss loss) {
        try (Scope scope = shaken(Architecture.GIN).bind(engine, false).open()) {
            LiteralGraph graph = new LiteralGraph(scope, new GraphBatch(List.of(SQUARE)));
            AssignmentLoss.Weighting even = new AssignmentLoss.Weighting(scope.ones(SQUARE.clauses(), 1), 0);
            float value =
                    loss.of(graph, BATCH.subList(0, 1), scope.zeros(3, 1), even).toArray()[0];
            double clauses = Math.log(0.3 - 4 * Math.log(0.75) - Math.log(0.875));
            assertThat((double) value).isCloseTo(loss == AssignmentLoss.PLANTED ? 0 : clauses, within(1e-4));
        }
    }

    @Test
    void querySatsClosedFormIsTheGradient() {
        BoundWeights variables =
                engine.bind(List.of(new BoundWeights.Dimensions(4, 1)), new float[] {0.3f, -1, 2, 0.1f}, true);
        try (Scope scope = variables.open()) {
            LiteralGraph graph = new LiteralGraph(scope, new GraphBatch(List.of(CHAIN)));
            Tensor logits = graph.literalLogits(scope.parameter(0));
            Tensor violation = graph.violation(logits);
            float[] closedForm = QuerySat.gradient(graph, logits, violation)
                    .splitRows(4, 4)
                    .get(0)
                    .toArray();
            scope.backward(violation.sum(), 1);
            assertThat(closedForm).containsExactly(variables.gradient(), within(1e-5f));
        }
    }

    @Test
    void moreEffortNeverGivesAWorseAssignmentAndATimeLimitEnds() {
        Model model = shaken(Architecture.LPGNN_RECURRENT);
        Rng rng = new Rng(4);
        Supplier<int[]> clause = () -> IntStream.generate(() -> (1 + rng.nextInt(20)) * (rng.nextBoolean() ? 1 : -1))
                .limit(3)
                .toArray();
        // Several, since on any one the first start may happen to be the best.
        List<Formula> formulas = Stream.generate(
                        () -> Formula.of(20, Stream.generate(clause).limit(200).toList()))
                .limit(4)
                .toList();
        int improved = 0;
        for (Formula formula : formulas) {
            ToIntFunction<Effort> violated = effort -> formula.violated(
                    model.predict(engine, List.of(formula), effort).get(0).assignment());
            int once = violated.applyAsInt(Effort.of(1));
            int restarted = violated.applyAsInt(new Effort(1, 50, null));
            assertThat(violated.applyAsInt(Effort.of(50))).isLessThanOrEqualTo(once);
            assertThat(restarted).isLessThanOrEqualTo(once);
            assertThat(violated.applyAsInt(Effort.within(Duration.ofMillis(100))))
                    .isBetween(1, once);
            improved += restarted < once ? 1 : 0;
        }
        assertThat(improved).isGreaterThanOrEqualTo(formulas.size() - 1);
    }

    @ParameterizedTest
    @EnumSource
    void gapsInTheNumberingChangeNothingButTheNumbers(Architecture architecture) {
        Formula sparse = Formula.of(
                4_000_000,
                IntStream.of(CHAIN.terminated()).map(literal -> 1000 * literal).toArray());
        Prediction dense = shaken(architecture).predict(engine, List.of(CHAIN)).get(0);
        Prediction spread =
                shaken(architecture).predict(engine, List.of(sparse)).get(0);
        assertThat(spread.satProbability()).isEqualTo(dense.satProbability());
        assertThat(spread.assignment())
                .isEqualTo(Assignment.ofLiterals(
                        4_000_000,
                        IntStream.of(dense.assignment().literals())
                                .map(literal -> 1000 * literal)
                                .toArray()));
        if (architecture.isRecurrent()) {
            List<Float> core = spread.core().toList();
            assertThat(IntStream.rangeClosed(1, CHAIN.variables()).mapToObj(v -> core.get(1000 * v - 1)))
                    .isEqualTo(dense.core().toList());
        }
    }

    @ParameterizedTest
    @EnumSource
    void aNanInTheFirstOrTheLastLayerGivesNoAnswer(Architecture architecture) {
        for (int weight : new int[] {0, shaken(architecture).weights().length - 1}) {
            Model model = shaken(architecture);
            model.weights()[weight] = Float.NaN;
            assertThatThrownBy(() -> model.predict(engine, List.of(SQUARE))).isInstanceOf(NotANumberException.class);
        }
    }

    @Test
    void anEndlessSearchCanBeCancelled() {
        AtomicInteger asked = new AtomicInteger();
        assertThatThrownBy(() -> shaken(Architecture.LPGNN_RECURRENT)
                        .predict(
                                engine,
                                List.of(SQUARE),
                                Effort.of(Integer.MAX_VALUE),
                                () -> asked.incrementAndGet() > 10,
                                count -> {}))
                .isInstanceOf(CancellationException.class);
    }

    @Test
    void aFormulasBestRoundsCountMost() {
        try (Scope scope = shaken(Architecture.GIN).bind(engine, false).open()) {
            Tensor losses = scope.constant(new float[] {3, 1, 2, 5, 5, 5}, 2, 3);
            float third = 1f / 3;

            assertThat(new AssignmentLoss.Weighting(null, 2).roundShares(losses).toArray())
                    .containsExactly(new float[] {1f / 14, 9f / 14, 4f / 14, third, third, third}, within(1e-6f));
            assertThat(new AssignmentLoss.Weighting(null, 0).roundShares(losses).toArray())
                    .containsOnly(third);
        }
    }

    @Test
    void theMultipliersOfEvenAnUntrainedSearchGatherOnTheCore() {
        // Variables 2 and 4 are refuted. Any assignment but one satisfies the last clause, and variable 1 does not
        // occur.
        Formula formula = Formula.of(9, 2, 4, 0, 2, -4, 0, -2, 4, 0, -2, -4, 0, 3, 5, 6, 7, 8, 9, 0);
        List<Float> core = shaken(Architecture.LPGNN_RECURRENT)
                .predict(engine, List.of(formula))
                .get(0)
                .core()
                .toList();
        assertThat(IntStream.rangeClosed(1, 9).filter(v -> core.get(v - 1) > 0.5))
                .containsExactly(2, 4);
        assertThat(core.get(0)).isZero();
    }
}
