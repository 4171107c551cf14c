package dev.satstream.engine.torch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.model.tensor.BoundWeights;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.SparsePattern;
import dev.satstream.model.tensor.Tensor;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TorchEngineTest {
    private static final TorchEngine TORCH = new TorchEngine(1);

    /** Frees whatever only Java's collector was keeping alive, and writes over it. */
    private static void churn() {
        for (int round = 0; round < 3; round++) {
            System.gc();
            IntStream.range(0, 3000)
                    .forEach(i -> ByteBuffer.allocateDirect(4 + i % 64).putInt(0, -1));
        }
    }

    private static float[] gradient(BiFunction<Scope, Tensor, Tensor> function) {
        BoundWeights weights = TORCH.bind(List.of(new BoundWeights.Dimensions(2, 1)), new float[] {1, 2}, true);
        try (Scope scope = weights.open()) {
            Tensor loss = function.apply(scope, scope.parameter(0)).sum();
            churn();
            scope.backward(loss, 1);
        }
        return weights.gradient();
    }

    @Test
    void aScalarSurvivesAGarbageCollection() {
        assertThat(gradient((scope, x) -> x.affine(3, 0))).containsExactly(3, 3);
    }

    @Test
    void aSparseMatrixSurvivesAGarbageCollection() {
        assertThat(gradient((scope, x) -> scope.sparse(
                                new SparsePattern(new int[] {0, 2, 2}, new int[] {0, 1, 1}, 3, 2),
                                new float[] {5, 3, 4})
                        .matMul(x)))
                .containsExactly(5, 7);
    }

    @Test
    void concatenatingOneTensorKeepsItsGradient() {
        assertThat(gradient((scope, x) -> scope.concatRows(x).mul(x))).containsExactly(2, 4);
    }

    @Test
    void telemetryIsOff() {
        assertThat(System.getProperty("OPT_OUT_TRACKING")).isEqualTo("true");
        assertThat(System.getProperty("ai.djl.offline")).isEqualTo("true");
    }

    @Test
    void aGpuThatIsNotThereIsRefusedWithTheRemedy() {
        assertThatThrownBy(() -> TorchEngine.onGpu(99, 1)).hasMessageContaining("cuda:99");
    }
}
