package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.atIndex;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;

/** What the page shows of many runs on two benchmarks, and of addresses that have gone out of date. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class DashboardViewsIT {
    private static final String LONG_NAME = "sweep-" + "0123456789".repeat(5) + "-end";

    private StagedRuns staged;
    private Browser browser;

    @BeforeAll
    void stage(@TempDir Path home, @TempDir Path profile) {
        browser = new Browser(profile);
        staged = new StagedRuns(home);
        staged.run(LONG_NAME, "sr", 200, 0.1, 0.2);
        staged.run(
                "late",
                "sr",
                200,
                IntStream.range(0, 30).mapToDouble(step -> step < 29 ? 0.2 : 1).toArray());
        staged.run("steady", "sr", 200, 0.8, 0.8, 0.8);
        staged.run("sampled", "colouring", 4, 0.5, 1);
        staged.run("better", "colouring", 200, 0.5, 0.7);
        IntStream.range(0, 7).forEach(seed -> staged.run("seed-" + seed, "colouring", 200, 0.1, 0.3));
    }

    @AfterAll
    void close() {
        // Both are missing where there is no browser.
        Optional.ofNullable(browser).ifPresent(Browser::close);
        Optional.ofNullable(staged).ifPresent(StagedRuns::close);
    }

    private void open(String query) {
        browser.driver.get(staged.evaluator.url() + query);
        browser.awaitText("runs", "seed-6", "late");
    }

    private WebElement inRow(String run, String selector) {
        return browser.driver.findElement(By.cssSelector("tr:has([id='run:" + run + "']) " + selector));
    }

    private List<String> texts(String selector) {
        return browser.driver.findElements(By.cssSelector(selector)).stream()
                .map(WebElement::getText)
                .toList();
    }

    private void hover(Keys... keys) {
        browser.driver.findElement(By.cssSelector("#solved .plot")).sendKeys(keys);
    }

    @Test
    void everyFigureIsAPointThatMetricsPrints() {
        List<JsonNode> printed = staged.broker
                .run("metrics --name late --name steady --format json")
                .json()
                .findValues("solved");
        assertThat(printed)
                .extracting(JsonNode::asDouble)
                .startsWith(0.2)
                .contains(1.0)
                .endsWith(0.8);

        open("?run=late&run=steady&smooth=0.9");
        browser.eventually(() -> assertThat(texts("#solved output")).containsExactly("late test100.0%"));
        browser.awaitText("solved", "late test 100.0%", "steady test 80.0%");

        hover(Keys.ARROW_LEFT, Keys.ARROW_LEFT);
        browser.awaitText("solved", "late test 20.0% (15.0% to 25.0%)", "steady test –");
    }

    @Test
    void theAddressNamesTheDefaultRunSoThatItReopensTheSameView() {
        open("");
        browser.awaitText("solved", "30.0%");
        String opened = texts("#showing b").get(0);
        browser.driver.findElement(By.cssSelector("#solved .plot")).sendKeys("+");
        String address = browser.driver.getCurrentUrl();
        assertThat(address).contains("run=" + opened, "from=");

        staged.run("newer", "colouring", 200, 0.1, 0.3);
        browser.driver.get(address);
        browser.eventually(
                () -> assertThat(texts("#runs .name label")).startsWith("newer").endsWith(LONG_NAME));
        assertThat(texts("#showing b")).containsExactly(opened);
        assertThat(browser.driver.getCurrentUrl()).isEqualTo(address);
    }

    @Test
    void baselinesAndBestMarksBelongToTheirBenchmark() {
        open("?run=steady&run=better");
        browser.eventually(() -> assertThat(texts("#solved .legend li"))
                .containsSequence("On sr:", "no network 2.0%", "On colouring:", "no network 9.0%"));

        // Neither the sample's 100% nor the accuracy of 0% that all have.
        browser.eventually(() -> assertThat(texts("#runs .best")).containsExactly("70.0%", "100.0%"));
        assertThat(inRow("late", ".best").getDomAttribute("title")).isEqualTo("The best on sr");
    }

    @Test
    void aRunKeepsItsColourWhenAnotherIsUnticked() {
        open("?run=seed-6&run=seed-5&run=seed-4");
        browser.awaitCurve("solved", 0);
        browser.eventually(() -> browser.find("run:seed-6").click());
        browser.driver.navigate().refresh();

        browser.eventually(() -> assertThat(browser.driver.findElements(By.cssSelector("#showing i")))
                .extracting(key -> key.getDomAttribute("class"))
                .containsExactly("series-1", "series-2"));
        browser.awaitCurve("solved", 1);
    }

    @ParameterizedTest
    @ValueSource(ints = {1280, 390})
    void aLongNameAmongManyRunsLeavesNothingOutOfSight(int width) {
        browser.driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", 900, "deviceScaleFactor", 1, "mobile", false));
        try {
            open("?run=" + LONG_NAME);
            browser.awaitText("showing", LONG_NAME);
            browser.eventually(
                    () -> assertThat(isInSight(inRow(LONG_NAME, "input"))).isTrue());
            assertThat((Long) browser.driver.executeScript("return document.documentElement.scrollWidth"))
                    .isLessThanOrEqualTo(width);
            assertThat(isInSight(inRow(LONG_NAME, "a:last-child"))).isEqualTo(width == 1280);
        } finally {
            browser.driver.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
        }
    }

    private boolean isInSight(WebElement element) {
        return (Boolean) browser.driver.executeScript(
                "const box = arguments[0].getBoundingClientRect(); return document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2) === arguments[0]",
                element);
    }

    @Test
    void anAddressThatShowsNothingSaysWhyOrIsReset() {
        open("?run=nosuch");
        browser.awaitText("notices", "No run named \"nosuch\"");

        open("?run=steady&run=better&dataset=sr");
        browser.awaitText("notices", "better is scored on colouring");

        open("?run=steady&from=50000&to=60000&dataset=colouring");
        browser.awaitCurve("solved", 0);
        assertThat(browser.driver.getCurrentUrl()).doesNotContain("from=");
    }

    @Test
    void aDeepZoomHasTicksThatDiffer() {
        open("?run=late");
        assertThat(browser.driver.executeAsyncScript(
                        "import('./axes.js').then((axes) => arguments[0](axes.compactLabels([2000, 2002, 2004])))"))
                .isEqualTo(List.of("2K", "2.002K", "2.004K"));
    }

    @Test
    void theCsvSaysWhichPointsAreSamples() {
        List<String> lines = staged.broker
                .run("metrics --name sampled --name steady")
                .ok()
                .out()
                .lines()
                .toList();

        assertThat(lines).hasSize(6);
        int column = List.of(lines.get(0).split(",")).indexOf("sampled");
        assertThat(lines.get(0)).contains(",sampled,brier,");
        assertThat(lines.get(1).split(",", -1)).startsWith("sampled").contains("true", atIndex(column));
        assertThat(lines.get(5).split(",", -1)).startsWith("steady").contains("", atIndex(column));
    }
}
