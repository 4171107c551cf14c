package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.io.AtomicFiles;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which engine a command takes. It depends on the JVM's flags, so each case is a process. */
class EngineChoiceIT {
    private static final Path V1 = Path.of("src/test/resources/fixtures/v1");
    private static final String SHORT_VECTORS = "-XX:MaxVectorSize=16";

    @TempDir
    Path folder;

    private static String notesOf(String model, Map<String, String> environment) {
        try (Child predict = Child.with(
                environment, "predict --model", V1.resolve(model + ".safetensors"), V1.resolve("cube.cnf"))) {
            return predict.finish().ok().err();
        }
    }

    @Test
    void withShortVectorsOnlyTheDefaultModelTakesTheVectorEngine() {
        assertThat(notesOf("lpgnn-recurrent", Map.of("JAVA_OPTS", SHORT_VECTORS)))
                .contains("vector engine, cpu with 128-bit");
        assertThat(notesOf("querysat", Map.of("JAVA_OPTS", SHORT_VECTORS))).contains("pytorch engine");
    }

    @Test
    void withoutTheOptimizingCompilerItIsPyTorch() {
        assertThat(notesOf("lpgnn-recurrent", Map.of("JAVA_OPTS", "-XX:TieredStopAtLevel=1")))
                .contains("pytorch engine");
    }

    @Test
    void theVectorEngineRefusesAGpu() {
        Outcome.of("predict --engine vector --device cuda", V1.resolve("cube.cnf"))
                .failed(2, "only on a CPU");
    }

    @Test
    void theVectorEngineStandsInForAPyTorchThatCannotLoad() {
        AtomicFiles.write(folder.resolve(System.mapLibraryName("torch")), "");

        assertThat(notesOf("querysat", Map.of("JAVA_OPTS", SHORT_VECTORS, "PYTORCH_LIBRARY_PATH", folder.toString())))
                .contains("cannot load the libtorch in", "predicting on the vector engine");
    }

    @Test
    void theDoctorTakesATrainingStep() {
        assertThat(Outcome.of("doctor --device cpu --home", folder).ok().out())
                .containsPattern("ok +training +one step ran on");
    }
}
