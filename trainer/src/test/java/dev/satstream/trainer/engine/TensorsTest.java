package dev.satstream.trainer.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ai.djl.ndarray.NDArray;
import java.nio.ByteBuffer;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TensorsTest {
    private static final Torch TORCH = new Torch("cpu", 1);

    /** Frees whatever only Java's collector was keeping alive, and writes over it. */
    private static void churn() {
        for (int round = 0; round < 3; round++) {
            System.gc();
            IntStream.range(0, 3000)
                    .forEach(i -> ByteBuffer.allocateDirect(4 + i % 64).putInt(0, -1));
        }
    }

    private static float[] gradient(BiFunction<Tensors, NDArray, NDArray> function) {
        try (Tensors tensors = TORCH.open(true)) {
            NDArray x = tensors.column(new float[] {1, 2});
            x.setRequiresGradient(true);
            NDArray loss = function.apply(tensors, x).sum();
            churn();
            return tensors.gradient(loss, x);
        }
    }

    @Test
    void aScalarSurvivesAGarbageCollection() {
        assertThat(gradient((tensors, x) -> x.mul(tensors.scalar(3)))).containsExactly(3, 3);
    }

    @Test
    void aSparseMatrixSurvivesAGarbageCollection() {
        assertThat(gradient((tensors, x) -> tensors.sparse(
                                new int[] {0, 2, 2}, new int[] {0, 1, 1}, new float[] {5, 3, 4}, 3, 2)
                        .matMul(x)))
                .containsExactly(5, 7);
    }

    @Test
    void concatenatingOneTensorKeepsItsGradient() {
        assertThat(gradient((tensors, x) -> Tensors.concat(0, x).mul(x))).containsExactly(2, 4);
    }

    @Test
    void telemetryIsOff() {
        assertThat(System.getProperty("OPT_OUT_TRACKING")).isEqualTo("true");
        assertThat(System.getProperty("ai.djl.offline")).isEqualTo("true");
    }

    @Test
    void aGpuThatIsNotThereIsRefusedWithTheRemedy() {
        assertThatThrownBy(() -> new Torch("cuda:99", 1)).hasMessageContaining("use the device cpu");
    }
}
