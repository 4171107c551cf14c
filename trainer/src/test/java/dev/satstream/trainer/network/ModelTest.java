package dev.satstream.trainer.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import ai.djl.ndarray.NDArray;
import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.LinearEncoding;
import dev.satstream.core.Rng;
import dev.satstream.core.score.Prediction;
import dev.satstream.trainer.engine.Tensors;
import dev.satstream.trainer.engine.Torch;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ModelTest {
    private static final Torch TORCH = new Torch("cpu", 1);
    // UNSAT, so that no search ends early.
    private static final Formula SQUARE = Formula.of(3, 1, 2, 0, 1, -2, 0, -1, 2, 0, -1, -2, 0, 3, -1, 2, 0);
    private static final Formula CHAIN = Formula.of(4, 1, -2, 3, 0, -1, 4, 0, 2, 3, -4, 0, -3, 0);
    private static final List<Instance> BATCH = List.of(
            Instance.uncertified(SQUARE, Label.UNSAT),
            Instance.satisfiedBy(CHAIN, Assignment.of(true, true, false, true)));

    private static Model model(Architecture architecture) {
        return new Model(
                new ModelSettings(architecture, 8, 3, 5, architecture.defaults().loss()), 1);
    }

    /** To both sides, and to each alone. */
    private static Stream<Double> numericGradients(Model model, int weight, float step) {
        float original = model.weights()[weight];
        double here = model.gradient(TORCH, BATCH, 0).loss();
        model.weights()[weight] = original + step;
        double above = model.gradient(TORCH, BATCH, 0).loss();
        model.weights()[weight] = original - step;
        double below = model.gradient(TORCH, BATCH, 0).loss();
        model.weights()[weight] = original;
        return Stream.of((above - below) / (2 * step), (above - here) / step, (here - below) / step);
    }

    /** Moves every weight off its starting value, so that none is zero by accident. */
    private static Model shaken(Architecture architecture) {
        Model model = model(architecture);
        Rng rng = new Rng(2);
        for (int i = 0; i < model.weights().length; i++) {
            model.weights()[i] += 0.1f * rng.nextNoise();
        }
        return model;
    }

    @ParameterizedTest
    @EnumSource
    void gradientsMatchFiniteDifferences(Architecture architecture) {
        Model model = shaken(architecture);
        float[] analytic = model.gradient(TORCH, BATCH, 0).values();
        int start = 0;
        for (ParameterLayout.Weight weight : model.layout().weights()) {
            // The recurrent classifier's input has its gradient stopped, so it is silenced while the rest is measured.
            boolean silence = architecture.isRecurrent() && !weight.name().startsWith("classify");
            Model probed = shaken(architecture);
            if (silence) {
                Arrays.fill(probed.weights(), analytic.length - SearchState.FEATURES - 1, analytic.length, 0);
            }
            int steepest = IntStream.range(start, start + weight.size())
                    .boxed()
                    .max(Comparator.comparingDouble(i -> Math.abs(analytic[i])))
                    .orElseThrow();
            assertThat(analytic[steepest])
                    .as("%s gets a gradient", weight.name())
                    .isNotZero();
            // A long step can cross a ReLU's kink and a short one drowns in rounding, so one of a few must agree.
            assertThat(Stream.of(3e-3f, 1e-3f, 3e-4f).flatMap(step -> numericGradients(probed, steepest, step)))
                    .as(weight.name())
                    .anySatisfy(numeric ->
                            assertThat(numeric).isCloseTo(analytic[steepest], within(2e-4 + 0.02 * Math.abs(numeric))));
            start += weight.size();
        }
    }

    @ParameterizedTest
    @EnumSource
    void gradientsSurviveAGarbageCollection(Architecture architecture) {
        Model model = shaken(architecture);
        ParameterLayout layout = new ParameterLayout();
        Network network = architecture.factory.apply(layout, model.settings());
        try (Tensors tensors = TORCH.open(true)) {
            ForwardPass pass = new ForwardPass(tensors, layout, model.weights(), true);
            NDArray loss = network.train(pass, new GraphBatch(List.of(SQUARE, CHAIN)), BATCH, 0)
                    .loss();
            System.gc();
            IntStream.range(0, 20_000)
                    .forEach(i -> ByteBuffer.allocateDirect(4 + i % 256).putInt(0, -1));
            assertThat(tensors.gradient(loss, pass.flat))
                    .containsExactly(model.gradient(TORCH, BATCH, 0).values(), within(1e-6f));
        }
    }

    @ParameterizedTest
    @EnumSource
    void threadsShareABatchWithoutChangingItsGradient(Architecture architecture) {
        Model model = shaken(architecture);
        assertThat(model.gradient(new Torch("cpu", 2), BATCH, 0).values())
                .containsExactly(model.gradient(TORCH, BATCH, 0).values(), within(1e-5f));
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
        try (Tensors tensors = TORCH.open(false)) {
            assertThat(new LpSystem(tensors, batch).residual(tensors.column(z)).toFloatArray())
                    .containsExactly(expected, within(1e-5f));
        }
    }

    @ParameterizedTest
    @EnumSource
    void aFormulaScoresTheSameAloneAndInABatch(Architecture architecture) {
        Model model = shaken(architecture);
        List<Formula> formulas = List.of(
                CHAIN, Formula.of(0), SQUARE, Formula.of(2), Formula.of(0, 0), Formula.of(2, 1, -1, 0, 2, 2, 0));
        List<Prediction> together = model.predict(TORCH, formulas);
        for (int f = 0; f < formulas.size(); f++) {
            Prediction alone = model.predict(TORCH, List.of(formulas.get(f))).get(0);
            assertThat(alone.assignment()).isEqualTo(together.get(f).assignment());
            assertThat(alone.satProbability()).isCloseTo(together.get(f).satProbability(), within(1e-5));
        }
    }

    @ParameterizedTest
    @EnumSource
    void anEmptyClauseOrFormulaHasAFiniteLoss(Architecture architecture) {
        for (Formula formula : List.of(Formula.of(0), Formula.of(1, 0))) {
            assertThat(model(architecture)
                            .gradient(TORCH, List.of(Instance.uncertified(formula, Label.UNSAT)), 0)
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
        try (Tensors tensors = TORCH.open(false)) {
            LiteralGraph graph = new LiteralGraph(tensors, new GraphBatch(List.of(SQUARE)));
            float value =
                    loss.of(graph, BATCH.subList(0, 1), tensors.zeros(3, 1)).getFloat();
            double clauses = Math.log(0.3 - 4 * Math.log(0.75) - Math.log(0.875));
            assertThat((double) value).isCloseTo(loss == AssignmentLoss.PLANTED ? 0 : clauses, within(1e-4));
        }
    }

    @Test
    void querySatsClosedFormIsTheGradient() {
        try (Tensors tensors = TORCH.open(true)) {
            LiteralGraph graph = new LiteralGraph(tensors, new GraphBatch(List.of(CHAIN)));
            NDArray variables = tensors.column(new float[] {0.3f, -1, 2, 0.1f});
            variables.setRequiresGradient(true);
            NDArray logits = Tensors.concat(0, variables, variables.neg());
            NDArray violation = graph.violation(logits);
            assertThat(graph.halves(QuerySat.gradient(graph, logits, violation))
                            .head()
                            .toFloatArray())
                    .containsExactly(tensors.gradient(violation.sum(), variables), within(1e-5f));
        }
    }

    @Test
    void moreEffortNeverGivesAWorseAssignmentAndATimeLimitEnds() {
        Model model = shaken(Architecture.LPGNN_RECURRENT);
        Rng rng = new Rng(4);
        Supplier<int[]> clause = () -> IntStream.generate(() -> (1 + rng.nextInt(20)) * (rng.nextBoolean() ? 1 : -1))
                .limit(3)
                .toArray();
        Formula formula = Formula.of(20, Stream.generate(clause).limit(200).toList());
        ToIntFunction<Effort> violated = effort -> formula.violated(
                model.predict(TORCH, List.of(formula), effort).get(0).assignment());
        int once = violated.applyAsInt(Effort.of(1));
        assertThat(violated.applyAsInt(Effort.of(50))).isLessThanOrEqualTo(once);
        assertThat(violated.applyAsInt(new Effort(1, 50, null))).isLessThan(once);
        assertThat(violated.applyAsInt(Effort.within(Duration.ofMillis(100)))).isBetween(1, once);
    }

    @ParameterizedTest
    @EnumSource
    void gapsInTheNumberingChangeNothingButTheNumbers(Architecture architecture) {
        Formula sparse = Formula.of(
                4_000_000,
                IntStream.of(CHAIN.terminated()).map(literal -> 1000 * literal).toArray());
        Prediction dense = shaken(architecture).predict(TORCH, List.of(CHAIN)).get(0);
        assertThat(shaken(architecture).predict(TORCH, List.of(sparse)))
                .containsExactly(new Prediction(
                        dense.satProbability(),
                        Assignment.ofLiterals(
                                4_000_000,
                                IntStream.of(dense.assignment().literals())
                                        .map(literal -> 1000 * literal)
                                        .toArray())));
    }

    @ParameterizedTest
    @EnumSource
    void aNanInTheFirstOrTheLastLayerGivesNoAnswer(Architecture architecture) {
        for (int weight : new int[] {0, model(architecture).weights().length - 1}) {
            Model model = shaken(architecture);
            model.weights()[weight] = Float.NaN;
            assertThatThrownBy(() -> model.predict(TORCH, List.of(SQUARE))).isInstanceOf(NotANumberException.class);
        }
    }

    @Test
    void anEndlessSearchCanBeCancelled() {
        AtomicInteger asked = new AtomicInteger();
        assertThatThrownBy(() -> shaken(Architecture.LPGNN_RECURRENT)
                        .predict(
                                TORCH,
                                List.of(SQUARE),
                                Effort.of(Integer.MAX_VALUE),
                                () -> asked.incrementAndGet() > 10,
                                count -> {}))
                .isInstanceOf(CancellationException.class);
    }

    @Test
    @Tag("gpu")
    void aGpuGivesWhatTheCpuGives(@TempDir Path folder) {
        Torch gpu = new Torch("auto", 1);
        assumeTrue(gpu.isGpu(), "needs a GPU");
        for (Architecture architecture : Architecture.values()) {
            Model model = shaken(architecture);
            new ModelFile(model, TensorFile.JSON.createObjectNode()).write(folder.resolve("m"));
            Model loaded = ModelFile.read(folder.resolve("m")).model();
            assertThat(loaded.gradient(gpu, BATCH, 0).values())
                    .containsExactly(model.gradient(TORCH, BATCH, 0).values(), within(1e-3f));
            assertThat(loaded.predict(gpu, List.of(CHAIN, SQUARE)).get(1).satProbability())
                    .isCloseTo(model.predict(TORCH, List.of(SQUARE)).get(0).satProbability(), within(1e-3));
        }
    }
}
