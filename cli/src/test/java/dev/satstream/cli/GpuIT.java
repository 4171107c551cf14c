package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The commands on the emulated GPU, which they must find by themselves. */
class GpuIT extends TrainingTestBase {
    private static final Path EMULATOR = Path.of("target/emulator").toAbsolutePath();
    private static final Path FORMULA = Path.of("src/test/resources/fixtures/v1/cube.cnf");

    @BeforeAll
    static void buildEmulator() {
        assumeTrue(System.getProperty("os.name").equals("Linux"), "needs Linux");
        Outside.tool("g++");
        Child.start(List.of("sh", "../engine-tests/src/test/emulator/build", EMULATOR.toString()))
                .finish()
                .ok();
    }

    /** The variables are those that the emulator's driver.cpp lists. */
    private static Child onGpu(Map<String, String> variables, Object... words) {
        Map<String, String> environment = new HashMap<>(variables);
        environment.putIfAbsent("LD_LIBRARY_PATH", EMULATOR.toString());
        return Child.with(environment, words);
    }

    private static Outcome predict(Map<String, String> variables, String options) {
        try (Child predict = onGpu(variables, "predict --json --rounds 8", options, FORMULA)) {
            return predict.finish();
        }
    }

    private Child replay(String name, String options) {
        return onGpu(
                Map.of(),
                "train --json --dataset sample --topic kept --replay --first 96 --batch-size 8 --width 16 --depth 2 --rounds 2 --name",
                name,
                "--home",
                home,
                options,
                broker.options());
    }

    @Test
    void aReplayOnTheGpuHasTheSameBitsAfterAKillAndGoesOnOnACpu() {
        Path model = home.resolve("runs/gpu-killed/model.safetensors");
        try (Child killed = replay("gpu-killed", "--checkpoint-every 1ms")) {
            killed.killWhen(() -> Files.exists(model));
        }
        try (Child resumed = replay("gpu-killed", "--evaluate-every 1h");
                Child unbroken = replay("gpu-unbroken", "--evaluate-every 1ms")) {
            JsonNode result = resumed.finish().json();

            assertThat(resumed.output()).contains("resuming run");
            assertThat(Broker.provenance(result).path("engine").asText()).isEqualTo("cuda");
            assertThat(result.path("weights_sha256"))
                    .isEqualTo(unbroken.finish().json().path("weights_sha256"));
        }
        try (Child onCpu = replay("gpu-killed", "--epochs 2 --device cpu")) {
            JsonNode provenance = Broker.provenance(onCpu.finish().json());

            assertThat(provenance.path("engine").asText()).isEqualTo("vector");
            assertThat(provenance.path("instances").asInt()).isEqualTo(192);
        }
    }

    @Test
    void theGpuThatIsNamedAnswersAsTheCpuDoes() {
        Outcome onGpu = predict(Map.of("EMULATED_GPUS", "2"), "--device cuda:1");
        JsonNode onCpu =
                Outcome.of("predict --json --rounds 8 --device cpu", FORMULA).json();

        assertThat(onGpu.err()).contains("the cuda engine, cuda:1 (Emulated GPU)");
        assertThat(onGpu.json().path("assignment")).isNotEmpty().isEqualTo(onCpu.path("assignment"));
    }

    @Test
    void aGpuThatComputesWronglyIsNeverUsed() {
        Map<String, String> faulty = Map.of("EMULATED_FAULTY", "1");

        assertThat(predict(faulty, "--device auto").ok().err())
                .contains("warning: using the CPU", "failed its self-check", "predicting on the vector engine");
        predict(faulty, "--engine cuda").failed(1, "failed its self-check");
    }

    @Test
    void theCompilerIsFoundWherePipPutsItAndElseNamed() throws IOException {
        assumeTrue(
                !Files.exists(Path.of("/usr/local/cuda/lib64/libnvrtc.so.12")),
                "needs a machine with no NVRTC 12 of its own");
        Outside.python("sys");
        Path driver = Files.createDirectory(home.resolve("driver"));
        Files.createSymbolicLink(driver.resolve("libcuda.so.1"), EMULATOR.resolve("libcuda.so.1"));
        Map<String, String> variables = Map.of("LD_LIBRARY_PATH", driver.toString(), "PYTHONPATH", home.toString());
        predict(variables, "--device cuda").failed(1, "pip install nvidia-cuda-nvrtc-cu12");

        Path installed = Files.createDirectories(home.resolve("nvidia/cuda_nvrtc/lib"));
        Files.createSymbolicLink(installed.resolve("libnvrtc.so.12"), EMULATOR.resolve("libcuda.so.1"));
        // The emulated compiler looks for its header beside the name that it was first loaded by.
        Files.copy(EMULATOR.resolve("device.h"), driver.resolve("device.h"));

        assertThat(predict(variables, "--device auto").ok().err()).contains("the cuda engine");
    }
}
