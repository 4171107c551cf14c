package dev.satstream.trainer.optimizer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.satstream.trainer.network.Model;
import java.util.List;
import org.junit.jupiter.api.Test;

class AdamTest {
    @Test
    void theFirstStepMovesEachWeightByTheLearningRate() {
        float[] weights = {0, 0};
        assertThat(new Adam(2).update(weights, new Model.Gradient(1, new float[] {300, -0.4f}, List.of()), 0.01, 0, 1))
                .isTrue();
        assertThat(weights).containsExactly(new float[] {-0.01f, 0.01f}, within(1e-5f));
    }

    @Test
    void aLossOrGradientThatIsNotFiniteChangesNothing() {
        Adam adam = new Adam(1);
        float[] weights = {1};
        assertThat(adam.update(weights, new Model.Gradient(Double.NaN, new float[] {1}, List.of()), 0.01, 0, 1))
                .isFalse();
        assertThat(adam.update(
                        weights, new Model.Gradient(1, new float[] {Float.POSITIVE_INFINITY}, List.of()), 0.01, 0, 1))
                .isFalse();
        assertThat(weights).containsExactly(1);
        assertThat(adam.mean()).containsExactly(0);
    }
}
