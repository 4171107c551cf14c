package dev.satstream.engine.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.satstream.core.Background;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.ServiceException;
import dev.satstream.engine.Engines;
import dev.satstream.engine.Engines.Counts;
import dev.satstream.engine.cuda.driver.Gpu;
import dev.satstream.engine.torch.Cuda;
import dev.satstream.engine.torch.TorchEngine;
import dev.satstream.engine.vector.VectorEngine;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.network.Model;
import dev.satstream.model.network.ModelSettings;
import dev.satstream.model.network.Targets;
import dev.satstream.model.tensor.Engine;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What only the cuda engine has: fused kernels, launches, and a GPU that may refuse. The other tests of this module cover its operations. */
class CudaEngineTest {
    private static final Engine VECTOR = new VectorEngine(1);

    private final Engine cuda = Engines.cuda();
    private final Rng rng = new Rng(1);

    private Instance random(int variables, int clauses, int widest) {
        Supplier<int[]> clause =
                () -> IntStream.generate(() -> (1 + rng.nextInt(variables)) * (rng.nextBoolean() ? 1 : -1))
                        .limit(widest == 3 ? 3 : rng.nextInt(widest + 1))
                        .toArray();
        return Instance.uncertified(
                Formula.of(variables, Stream.generate(clause).limit(clauses).toList()),
                rng.nextBoolean() ? Label.SAT : Label.UNSAT);
    }

    /** Empty formulas and clauses, unused variables, very wide clauses, and a last tile that is not full. */
    private Targets ragged() {
        List<Instance> batch =
                List.of(random(37, 150, 5), random(0, 0, 3), random(3, 0, 3), random(50, 4, 90), random(2, 60, 2));
        return new Targets(
                batch,
                batch.stream()
                        .map(one -> BitSet.valueOf(new long[] {one.formula().variables() > 1 ? 0b110 : 0}))
                        .toList());
    }

    private Model shaken(ModelSettings settings) {
        Model model = new Model(settings, 0);
        IntStream.range(0, model.weights().length).forEach(i -> model.weights()[i] += 0.05f * rng.nextNoise());
        return model;
    }

    /** Tensor by tensor, so that a small one cannot hide behind a large one. */
    private static void assertAgrees(Model model, Model.Gradient actual, Model.Gradient expected) {
        assertThat(actual.loss()).isCloseTo(expected.loss(), within(1e-4));
        int first = 0;
        for (Map.Entry<String, List<Long>> tensor : model.shapes().entrySet()) {
            int end = first
                    + tensor.getValue().stream().reduce(1L, (a, b) -> a * b).intValue();
            float largest = (float) IntStream.range(first, end)
                    .mapToDouble(i -> Math.abs(expected.values()[i]))
                    .max()
                    .orElseThrow();
            assertThat(Arrays.copyOfRange(actual.values(), first, end))
                    .as(tensor.getKey())
                    .containsExactly(
                            Arrays.copyOfRange(expected.values(), first, end), within(1e-3f * largest + 1e-9f));
            first = end;
        }
    }

    @ParameterizedTest
    @CsvSource({"LPGNN_RECURRENT, 16, 3", "LPGNN, 16, 1", "LPGNN, 12, 3", "LPGNN, 64, 2", "LPGNN, 68, 2"})
    void hopsAgreeWithTheVectorEngineOnRaggedShapes(Architecture architecture, int width, int depth) {
        Model model = shaken(architecture.defaults().sized(width, depth));
        Targets batch = ragged();

        assertAgrees(model, model.gradient(cuda, batch, 3), model.gradient(VECTOR, batch, 3));
    }

    @Test
    void aBlockOfTheBackwardPassCanTakeSeveralTiles() {
        Model model = shaken(Architecture.LPGNN.defaults().sized(8, 2));
        List<Instance> batch = List.of(random(17_000, 20_000, 3));

        assertAgrees(model, model.gradient(cuda, batch, 0), model.gradient(VECTOR, batch, 0));
    }

    @ParameterizedTest
    @EnumSource
    void theBitsRepeatInWhateverOrderTheThreadsRun(Architecture architecture) {
        Model model =
                shaken(architecture.defaults().sized(architecture.defaults().width(), 2));
        Targets batch = ragged();
        Supplier<float[]> gradient = () -> model.gradient(cuda, batch, 3).values();

        // A real GPU chooses its own order each time.
        assertThat(Engines.REAL_GPU ? gradient.get() : Engines.emulating("EMULATED_REVERSED", 1, gradient))
                .isEqualTo(gradient.get());
    }

    @Test
    void passesOnSeveralThreadsLeaveEachOtherAlone() {
        Model model = shaken(Architecture.LPGNN_RECURRENT.defaults().sized(16, 2));
        Targets batch = ragged();
        float[] alone = model.gradient(cuda, batch, 0).values();

        assertThat(IntStream.range(0, 3)
                        .mapToObj(i -> Background.supply(
                                "pass", () -> model.gradient(cuda, batch, 0).values()))
                        .toList())
                .allSatisfy(gradient -> assertThat(gradient.join()).isEqualTo(alone));
    }

    @Test
    void anArrayThatIsLargerThanThePinnedMemoryGoesUpAndDownWhole() {
        float[] values = new float[5_000_000];
        IntStream.range(0, values.length).forEach(i -> values[i] = i);
        try (Scope scope = cuda.bind(List.of(), new float[0], false).open()) {
            Tensor before = scope.constant(new float[] {7}, 1, 1);

            assertThat(Arrays.mismatch(scope.constant(values, 1, values.length).toArray(), values))
                    .isEqualTo(-1);
            assertThat(before.toArray()).containsExactly(7);
        }
    }

    private Counts countsOfAStep(Architecture architecture, int depth, List<Instance> batch) {
        Model model = new Model(architecture.defaults().sized(16, depth), 0);
        // With this seed the default model takes no rounds without gradients.
        long seed = LongStream.range(0, 100)
                .filter(one -> new Rng(one).nextBoolean())
                .findFirst()
                .orElseThrow();
        return Counts.of(() -> model.gradient(cuda, batch, seed));
    }

    @ParameterizedTest
    @CsvSource({"LPGNN, 5", "LPGNN_RECURRENT, 32"})
    void aLayerOrRoundTakesAFewLaunchesAndNoTransfer(Architecture architecture, int mostLaunches) {
        List<Instance> batch = List.of(random(20, 90, 3), random(20, 90, 3));
        Counts shallow = countsOfAStep(architecture, 4, batch);
        Counts deep = countsOfAStep(architecture, 8, batch);

        assertThat((deep.launches() - shallow.launches()) / 4.0).isBetween(4.0, (double) mostLaunches);
        assertThat(deep.uploads()).isEqualTo(shallow.uploads());
        // The gradient, the loss, the labels and the assignments, all after the last launch.
        assertThat(deep.downloads()).isEqualTo(4);
    }

    @Test
    void aFormulaGoesUpAsAFewWordsForEachEdge() {
        LongFunction<Long> bytes = count -> countsOfAStep(
                        Architecture.LPGNN_RECURRENT,
                        1,
                        Stream.generate(() -> random(25, 110, 3)).limit(count).toList())
                .uploadedBytes();

        assertThat((bytes.apply(12) - bytes.apply(2)) / 10.0 / 330).isBetween(8.0, 14.0);
    }

    @ParameterizedTest
    @CsvSource({
        "EMULATED_DRIVER, 11080, supports only CUDA 11",
        "EMULATED_GPUS, 0, the driver sees 0 GPUs",
        "EMULATED_CAPABILITY, 70, has compute capability 7.0",
        "EMULATED_BUSY, 1, busy or unavailable; nvidia-smi shows"
    })
    void aGpuThatCannotBeUsedIsRefusedWithTheCause(String variable, int value, String cause) {
        Engines.emulating(
                variable,
                value,
                () -> assertThatThrownBy(() -> new CudaEngine(Gpu.find(0)))
                        .isInstanceOf(ServiceException.class)
                        .hasMessageContaining(cause));
    }

    @Test
    void aFullGpuIsNamedAndTheSameStepWorksOnceThereIsRoom() {
        Engine fresh = new CudaEngine(Gpu.find(0));
        Model model = shaken(Architecture.LPGNN.defaults().sized(16, 1));
        Targets batch = ragged();

        Engines.emulating(
                "EMULATED_FREE_MIB",
                0,
                () -> assertThatThrownBy(() -> model.gradient(fresh, batch, 0))
                        .isInstanceOf(ServiceException.class)
                        .hasMessageContaining("is out of memory"));
        assertThat(model.gradient(fresh, batch, 0).values())
                .isEqualTo(model.gradient(cuda, batch, 0).values());
    }

    @Test
    @Tag("gpu")
    void pyTorchOnTheGpuAgreesToo() {
        assumeTrue(Engines.REAL_GPU && Cuda.probe().problems().isEmpty(), "needs a GPU, and a libtorch for it");
        Engine torch = TorchEngine.onGpu(0, Gpu.find(0).passBytes());
        for (Architecture architecture : Architecture.values()) {
            Model model = shaken(architecture.defaults().sized(16, 2));
            Targets batch = ragged();

            assertAgrees(model, model.gradient(torch, batch, 3), model.gradient(VECTOR, batch, 3));
        }
    }
}
