package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.io.Dimacs;
import dev.satstream.trainer.model.ModelFile;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/** The whole pipeline as a process of its own. */
class RunIT {
    // Counts the pixels that have the test curve's colour.
    private static final String CURVE_PIXELS = """
        const canvas = document.querySelector('#accuracy canvas');
        const pixels = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
        return pixels.filter((red, i) => i % 4 === 0 && pixels[i + 2] > red + 100 && pixels[i + 3] > 200).length;
        """;

    @TempDir
    Path home;

    @Test
    void aShortRunLearnsAndItsModelPredictsTheSame() {
        JsonNode result;
        try (Child run = Child.satstream(
                "run --name short --port 0 --max-instances 5000 --json --benchmark",
                Samples.BENCHMARK,
                "--home",
                home,
                "--save-model",
                home.resolve("m"))) {
            result = run.finish().json();
        }
        assertThat(result.path("instances").asInt()).isEqualTo(5000);
        assertThat(result.at("/test/accuracy").asDouble()).isGreaterThan(0.7);
        assertThat(result.at("/test/csr").asDouble()).isGreaterThan(0.99);
        assertThat(Broker.provenance(result).path("sources").toString())
                .contains("refutation")
                .doesNotContain("dataset");

        List<JsonNode> answers = Outcome.of(
                        "predict --json --model", home.resolve("m"), Samples.BENCHMARK.resolve("test/sat"))
                .ok()
                .lines();
        List<JsonNode> solved = answers.stream()
                .filter(answer -> answer.path("answer").asText().equals("SAT"))
                .toList();
        assertThat(solved.size() / 50.0)
                .isGreaterThan(0.4)
                .isCloseTo(result.at("/test/solved").asDouble(), within(0.041));
        for (JsonNode answer : solved) {
            Formula formula = Dimacs.read(Path.of(answer.path("file").asText()), Assertions::fail);
            assertThat(formula.violated(Assignment.ofLiterals(
                            formula.variables(),
                            new ObjectMapper().convertValue(answer.path("assignment"), int[].class))))
                    .isZero();
        }
        assertThat(Outcome.of("metrics --name short --format json --home", home)
                        .json()
                        .findValues("majority_csr"))
                .hasSizeGreaterThanOrEqualTo(4);
    }

    @Test
    void aStoppedRunKeepsItsModelAndResumesByItsName() {
        try (Child run = Child.satstream(
                "run --name r --port 0 --seed 3 --json --benchmark",
                Samples.BENCHMARK,
                "--home",
                home,
                Samples.TINY_MODEL)) {
            run.awaitOutput("training ");
            Outcome.of("run --port 0 --home", home).failed(2, "in use");
            assertThat(Outcome.of("metrics --name r --home", home).ok().out()).startsWith("run,step,");
            long trained = run.stop().json().path("instances").asLong();
            assertThat(ModelFile.read(home.resolve("runs/r/model.safetensors"))
                            .provenance()
                            .path("instances")
                            .asLong())
                    .isPositive()
                    .isEqualTo(trained);

            Outcome resumed = Outcome.of("run --name r --port 0 --home", home, "--max-instances", trained + 100)
                    .ok();
            assertThat(resumed.err()).contains("resuming run 'r'");
            assertThat(resumed.out())
                    .contains(Terminal.count(trained + 100) + " formulas", "majority vote", "model.safetensors");
        }
    }

    @Test
    void thePageDrawsLiveCurves(@TempDir Path browserHome) {
        ChromeOptions options =
                new ChromeOptions().setBinary(Outside.tool("chromium").toFile());
        options.addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--user-data-dir=" + browserHome);
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        ChromeDriver browser = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(Outside.tool("chromedriver").toFile())
                        .build(),
                options);
        try (Child run = Child.satstream(
                "run --port 0 --evaluate-every 1s --benchmark",
                Samples.BENCHMARK,
                "--home",
                home,
                Samples.TINY_MODEL)) {
            browser.get(run.awaitOutput("http://\\S+"));
            await().atMost(Child.PATIENCE).until(() -> (Long) browser.executeScript(CURVE_PIXELS) > 100);
            assertThat(browser.findElement(By.id("accuracy")).getText()).contains("%", "majority", "random");
            String status = browser.findElement(By.id("status")).getText();
            await().atMost(Child.PATIENCE)
                    .until(
                            () -> browser.findElement(By.id("status")).getText(),
                            now -> now.startsWith("Step") && !now.equals(status));
        } finally {
            browser.quit();
        }
    }
}
