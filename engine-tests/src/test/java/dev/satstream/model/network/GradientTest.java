package dev.satstream.model.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.satstream.engine.vector.VectorEngine;
import dev.satstream.model.layers.ParameterLayout;
import dev.satstream.model.tensor.Engine;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The gradient of each revision of each network, against finite differences. {@link EngineParityTest} carries that over to PyTorch. */
class GradientTest {
    private static final Targets TARGETS =
            new Targets(TestModels.BATCH, List.of(BitSet.valueOf(new long[] {0b110}), new BitSet()));

    private final Engine engine = new VectorEngine(1);

    /** The cavity network damps its gradient from round to round on purpose, so it gets just one. */
    static Stream<ModelSettings> networks() {
        return Stream.of(Architecture.values())
                .flatMap(architecture ->
                        IntStream.rangeClosed(1, architecture.newestRevision()).mapToObj(architecture::defaults))
                .map(settings ->
                        settings.sized(8, settings.architecture().isRecurrent() && settings.revision() > 3 ? 1 : 3));
    }

    /** A classifier that reads how near the assignment came stops the gradient there. That input is its first layer's last. */
    private static Model withoutThatInput(ModelSettings settings) {
        Model model = TestModels.shaken(settings);
        int start = 0;
        for (ParameterLayout.Weight weight : model.layout().weights()) {
            if (List.of("classify.weight", "classify.hidden.weight").contains(weight.name())) {
                int columns = weight.dimensions().columns();
                for (int row = 1; row <= weight.dimensions().rows(); row++) {
                    model.weights()[start + row * columns - 1] = 0;
                }
            }
            start += weight.size();
        }
        return model;
    }

    /** To both sides, and to each alone. */
    private static Stream<Double> slopes(Supplier<Model.Gradient> gradient, float[] weights, int at, float step) {
        float original = weights[at];
        double here = gradient.get().loss();
        weights[at] = original + step;
        double above = gradient.get().loss();
        weights[at] = original - step;
        double below = gradient.get().loss();
        weights[at] = original;
        return Stream.of((above - below) / (2 * step), (above - here) / step, (here - below) / step);
    }

    @ParameterizedTest
    @MethodSource("networks")
    void eachTensorsSteepestWeightHasTheSlopeOfTheLoss(ModelSettings settings) {
        long seed = LongStream.range(0, 100)
                .filter(one -> UnrolledSearch.burnInRounds(settings.revision() > 3 ? 16 : 32, one) == 0)
                .findFirst()
                .orElseThrow();
        Model model = withoutThatInput(settings);
        Supplier<Model.Gradient> gradient = () -> model.gradient(engine, TARGETS, seed);
        float[] analytic = gradient.get().values();
        int start = 0;
        for (ParameterLayout.Weight weight : model.layout().weights()) {
            int steepest = IntStream.range(start, start + weight.size())
                    .boxed()
                    .max(Comparator.comparingDouble(i -> Math.abs(analytic[i])))
                    .orElseThrow();
            assertThat(analytic[steepest])
                    .as("%s gets a gradient", weight.name())
                    .isNotZero();
            // A long step can cross a ReLU's kink and a short one drowns in rounding, so one of a few must agree.
            assertThat(Stream.of(3e-3f, 1e-3f, 3e-4f)
                            .flatMap(step -> slopes(gradient, model.weights(), steepest, step)))
                    .as(weight.name())
                    .anySatisfy(numeric ->
                            assertThat(numeric).isCloseTo(analytic[steepest], within(2e-4 + 0.02 * Math.abs(numeric))));
            start += weight.size();
        }
    }
}
