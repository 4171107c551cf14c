package dev.satstream.model.optimizer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.satstream.core.Rng;
import dev.satstream.engine.Engines;
import dev.satstream.model.layers.ParameterLayout;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.network.Model;
import dev.satstream.model.tensor.Engine;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@ValueSource(strings = {"vector", "pytorch", "cuda"})
class MuonTest {
    private final Engine engine;
    private final Model model = new Model(Architecture.LPGNN_RECURRENT.defaults(), 0);
    private final int size = model.weights().length;

    MuonTest(String name) {
        engine = Engines.named(name, 1);
    }

    @Test
    void singularValuesComeNearOneAndKeepTheirDirections() {
        // A tall matrix, and a lying one of zeros, which go through the engine as one stack.
        float[] both = {0, 50, -1, 0, 0, 0, 0, 0, 0, 0, 0, 0};
        Muon.orthogonalize(
                engine,
                List.of(new ParameterLayout.WeightMatrix(0, 3, 2), new ParameterLayout.WeightMatrix(6, 2, 3)),
                both);
        float[] tall = Arrays.copyOf(both, 6);

        assertThat(tall[1]).isBetween(0.65f, 1.25f);
        assertThat(tall[2]).isBetween(-1.25f, -0.65f);
        assertThat(new float[] {tall[0], tall[3], tall[4], tall[5]}).containsOnly(new float[] {0}, within(1e-6f));
        assertThat(Arrays.copyOfRange(both, 6, 12)).containsOnly(0);
    }

    @Test
    void matricesTakeAnOrthogonalStepDownhillAndTheRestTakesAdams() {
        Rng rng = new Rng(1);
        float[] values = new float[size];
        IntStream.range(0, size).forEach(i -> values[i] = rng.nextNoise());
        Model.Gradient gradient = new Model.Gradient(1, values, List.of());
        float[] before = model.weights().clone();
        float[] byAdam = before.clone();
        new Adam(size).update(byAdam, gradient, 0.01, 0, 1);

        assertThat(Muon.update(engine, new Adam(size), model, gradient, 0.01, 0, 1))
                .isTrue();

        ParameterLayout.WeightMatrix matrix = model.matrices().get(1);
        double squares = 0;
        double slope = 0;
        for (int i = matrix.offset(); i < matrix.offset() + matrix.rows() * matrix.columns(); i++) {
            double change = model.weights()[i] - before[i];
            squares += change * change;
            slope += change * values[i];
        }
        // Each of its singular values is near twice the rate.
        assertThat(Math.sqrt(squares / matrix.rows())).isBetween(0.014, 0.024);
        assertThat(slope).isNegative();
        assertThat(model.weights()[size - 1]).isEqualTo(byAdam[size - 1]).isNotEqualTo(before[size - 1]);
    }

    @Test
    void aGradientThatIsNotFiniteChangesNothing() {
        float[] values = new float[size];
        values[0] = Float.NaN;
        String before = model.sha256();

        assertThat(Muon.update(engine, new Adam(size), model, new Model.Gradient(1, values, List.of()), 0.01, 0, 1))
                .isFalse();
        assertThat(model.sha256()).isEqualTo(before);
    }
}
