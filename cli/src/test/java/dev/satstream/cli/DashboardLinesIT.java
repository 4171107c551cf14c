package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.satstream.schemas.RunState;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;

/** The lines, their key and their figures tell the truth about the points behind them. */
class DashboardLinesIT {
    @TempDir
    Path home;

    @TempDir
    Path profile;

    @Test
    void aThinnedCurveShowsOnlyPointsOfItsDownloadAtTheirOwnPositions() {
        try (Browser browser = new Browser(profile);
                StagedRuns staged = new StagedRuns(home)) {
            staged.run(
                    "long",
                    "sr",
                    200,
                    IntStream.range(0, 3000)
                            .mapToDouble(step -> step * 37 % 1000 / 1000.0)
                            .toArray());
            staged.run("short", "sr", 200, 0.1, 0.9);
            browser.driver.get(staged.evaluator.url() + "?run=long");
            browser.awaitText("solved", "96.3%");
            Map<Long, Double> downloaded = new HashMap<>();
            Http.get(staged.evaluator.url() + "api/runs/long/points.csv")
                    .body()
                    .lines()
                    .skip(1)
                    .map(line -> line.split(","))
                    .forEach(row -> downloaded.put(Long.valueOf(row[2]), Double.valueOf(row[16])));
            assertThat(downloaded).hasSize(3000);

            for (int move = 0; move < 12; move++) {
                browser.driver.findElement(By.cssSelector("#solved .plot")).sendKeys(Keys.ARROW_LEFT);
                Matcher shown = Pattern.compile("test ([\\d.]+)% \\(.*\\) at ([\\d,]+) formulas")
                        .matcher(browser.find("solved").getText());
                assertThat(shown.find()).isTrue();
                assertThat(downloaded.get(Long.valueOf(shown.group(2).replace(",", ""))))
                        .isCloseTo(Double.parseDouble(shown.group(1)) / 100, within(1e-6));
            }

            // No point of this line is in view.
            browser.driver.get(staged.evaluator.url() + "?run=long&run=short&from=400&to=600");
            browser.awaitCurve("solved", 1);
        }
    }

    @Test
    void thePageFollowsAComparisonAndOutlivesItsServer() {
        try (Browser browser = new Browser(profile)) {
            try (StagedRuns staged = new StagedRuns(home)) {
                browser.driver.get(staged.evaluator.url() + "?follow=1");
                browser.awaitText("empty", "Waiting for the run's first report");
                staged.run("real", "sr", 200, 0.1, 0.2);
                browser.awaitText("showing", "real");
                staged.run("stream", "sr", 200, 0.1, 0.3);
                staged.run("stream", "synthetic.sr", 200, 0.1, 1);
                staged.status("stream", "sr", RunState.TRAINING, 1000, System.currentTimeMillis());
                browser.awaitText("solved", "real test 20.0%", "stream test 30.0%");
                assertThat(browser.find("solved").getText()
                                + browser.find("runs").getText())
                        .doesNotContain("100.0%");

                staged.run("unseen", "sr", 200, 0.1, 0.4);
                browser.driver.get(staged.evaluator.url() + "?run=stream&split=test&split=stream");
                browser.awaitText("solved", "synthetic 100.0%");
                browser.awaitText("runs", "unseen", "training");
            }
            browser.awaitText("runs", "unreachable");
            browser.eventually(() -> browser.find("run:unseen").click());
            browser.awaitText("notices", "The curves of unseen cannot be fetched");
            assertThat(browser.find("showing").getText()).isEqualTo("stream");
            browser.eventually(() -> browser.find("run:stream").click());
            browser.eventually(
                    () -> assertThat(browser.find("solved").getText()).doesNotContain("30.0%"));
        }
    }

    @Test
    void manyRunsAreEachToldApart() {
        try (Browser browser = new Browser(profile);
                StagedRuns staged = new StagedRuns(home)) {
            IntStream.range(0, 6)
                    .forEach(run ->
                            Stream.of("other", "sr").forEach(dataset -> staged.run("r" + run, dataset, 200, 0.1, 0.2)));
            browser.driver.get(staged.evaluator.url() + "?run=r0&run=r1&run=r2&run=r3&run=r4&run=r5");
            browser.eventually(
                    () -> assertThat(browser.driver.findElements(By.cssSelector("#solved .legend i")).stream()
                                    .limit(12)
                                    .map(key -> key.getDomAttribute("class"))
                                    .distinct())
                            .hasSize(12));
        }
    }
}
