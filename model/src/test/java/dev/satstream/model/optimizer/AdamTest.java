package dev.satstream.model.optimizer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.satstream.model.network.Model;
import java.util.List;
import java.util.function.Function;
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

    @Test
    void laterStepsFollowTheWorkedValues() {
        // By hand, with a rate of 0.1: m = 0.05, 0.02, 0.028 and v = 2.5e-4, 3.1225e-4, 3.2194e-4, each divided by 1 -
        // beta^t.
        Adam adam = new Adam(1);
        float[] weights = {1};
        float[] gradients = {0.5f, -0.25f, 0.1f};
        float[] expected = {0.9f, 0.873366f, 0.841842f};
        for (int step = 0; step < 3; step++) {
            adam.update(weights, new Model.Gradient(1, new float[] {gradients[step]}, List.of()), 0.1, 0, step + 1);
            assertThat(weights[0]).isCloseTo(expected[step], within(1e-5f));
        }
    }

    @Test
    void theGradientIsClippedToLengthOneBeforeWeightDecayIsAdded() {
        Adam adam = new Adam(2);
        adam.update(new float[] {10, 0}, new Model.Gradient(1, new float[] {3, -4}, List.of()), 0.1, 0.01, 1);
        assertThat(adam.mean()).containsExactly(new float[] {0.07f, -0.08f}, within(1e-6f));
        assertThat(adam.variance()).containsExactly(new float[] {0.00049f, 0.00064f}, within(1e-7f));
    }

    @Test
    void itFindsAMinimumAndSavedMomentsGoOnExactly() {
        Adam unbroken = new Adam(2);
        Adam resumed = new Adam(2);
        float[] first = {3, -2};
        float[] second = first.clone();
        Function<float[], Model.Gradient> bowl =
                w -> new Model.Gradient(1, new float[] {2 * (w[0] - 1), 20 * w[1]}, List.of());
        for (int step = 1; step <= 500; step++) {
            unbroken.update(first, bowl.apply(first), 0.02, 0, step);
            resumed = new Adam(resumed.mean().clone(), resumed.variance().clone());
            resumed.update(second, bowl.apply(second), 0.02, 0, step);
        }
        assertThat(first).isEqualTo(second).containsExactly(new float[] {1, 0}, within(0.01f));
    }
}
