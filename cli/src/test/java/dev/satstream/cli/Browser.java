package dev.satstream.cli;

import static dev.satstream.cli.Waits.await;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import org.awaitility.core.ThrowingRunnable;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/** Headless Chromium that can reach nothing but loopback. */
final class Browser implements AutoCloseable {
    // Counts the pixels of a chart that have one series' colour.
    private static final String PIXELS = """
            const canvas = document.querySelector(`#${arguments[0]} canvas`);
            if (!canvas) return 0;
            const hex = getComputedStyle(document.documentElement).getPropertyValue(`--series-${arguments[1]}`).trim();
            const colour = hex.match(/\\w\\w/g).map((part) => parseInt(part, 16));
            const pixels = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
            return pixels.filter((_, i) => i % 4 === 0 && colour.every((part, j) => Math.abs(pixels[i + j] - part) < 8) && pixels[i + 3] > 200).length;
            """;

    final ChromeDriver driver;

    Browser(Path profile) {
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
                "--window-size=1400,1600",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--user-data-dir=" + profile);
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(Outside.tool("chromedriver").toFile())
                        .build(),
                options);
    }

    WebElement find(String id) {
        return driver.findElement(By.id(id));
    }

    /** The page may replace an element between finding it and using it. */
    void eventually(ThrowingRunnable check) {
        await().atMost(Duration.ofMinutes(1))
                .pollInSameThread()
                .ignoreExceptions()
                .untilAsserted(check);
    }

    void awaitText(String id, String... parts) {
        eventually(() -> assertThat(find(id).getText()).contains(parts));
    }

    void awaitCurve(String chart, int series) {
        eventually(() ->
                assertThat((Long) driver.executeScript(PIXELS, chart, series)).isGreaterThan(30));
    }

    @Override
    public void close() {
        driver.quit();
    }
}
