package dev.satstream.model.network;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.engine.vector.VectorEngine;
import dev.satstream.model.tensor.Engine;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** A resumed trainer starts in the interpreter again, so a replay is exact only if compiled code gives the same bits. */
class CompilerIndependenceTest {
    private static final int STEPS = 1500;

    @Test
    void theVectorEngineGivesTheSameBitsBeforeAndAfterItIsCompiled() throws Exception {
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "--add-exports=java.base/jdk.internal.module=ALL-UNNAMED",
                        "-XX:+UseSerialGC",
                        // Waits for each compilation, so that the last steps run compiled however busy the machine is.
                        "-Xbatch",
                        "-cp",
                        System.getProperty("java.class.path"),
                        getClass().getName())
                .redirectErrorStream(true)
                .start();
        assertThat(process.inputReader().lines()).containsExactly("distinct gradients: 1");
        assertThat(process.waitFor()).isZero();
    }

    public static void main(String[] args) {
        Model model = new Model(Architecture.LPGNN_RECURRENT.defaults().sized(48, 2), 0);
        Engine engine = new VectorEngine(1);
        List<Instance> batch = List.of(
                Instance.uncertified(Formula.of(3, 1, 2, 0, 1, -2, 0, -1, 2, 0, -1, -2, 0, 3, -1, 2, 0), Label.UNSAT));
        long seed = LongStream.range(0, 100)
                .filter(one -> UnrolledSearch.burnInRounds(16, one) == 0)
                .findFirst()
                .orElseThrow();
        long distinct = IntStream.range(0, STEPS)
                .map(step -> Arrays.hashCode(model.gradient(engine, batch, seed).values()))
                .distinct()
                .count();
        System.out.println("distinct gradients: " + distinct);
    }
}
