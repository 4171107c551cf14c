package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Ports;
import dev.satstream.core.StopSignal;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.engine.vector.VectorEngine;
import dev.satstream.evaluator.Evaluator;
import dev.satstream.trainer.serve.AnswerService;
import dev.satstream.trainer.serve.ServeSettings;
import dev.satstream.web.Monitor;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.interactions.Actions;

/** The dashboard in a browser, from a real trainer through a real evaluator. */
class DashboardIT {
    private final Broker broker = Broker.shared();

    @TempDir
    Path home;

    private void train(String name, String options) {
        broker.run("train --topic paged --dataset sample --name", name, "--home", home, Samples.TINY_MODEL, options)
                .ok();
    }

    @Test
    void theDashboardFollowsComparesReconnectsAndAsks(@TempDir Path profile) {
        broker.produce("paged", "--count 400").ok();
        int port = Ports.anyFree();
        try (Browser browser = new Browser(profile)) {
            try (Evaluator evaluator = broker.evaluator(home, port)) {
                browser.driver.get(evaluator.url() + "?run=page-a");
                browser.awaitText("status", "Live");
                train("page-a", "--max-instances 160");
                browser.awaitCurve("csr", 0);
                browser.awaitText("csr", "test", "valid", "stream", "majority", "random", "paper");
                browser.awaitText("core_auc", "test", "by occurrence", "every variable");
                browser.awaitText("details", "By formula size", "Slack of SAT formulas", "Clause widths");
                compare(browser);
                ask(browser);
            }
            browser.awaitText("status", "has ended");
            train("page-a", "--max-instances 352");
            try (Evaluator evaluator = broker.evaluator(home, port)) {
                browser.awaitText("status", "Live");
                browser.awaitText("runs", "352");
                Broker.awaitPoint(evaluator, "page-a", "sample", 352);
                download(browser, evaluator.url() + "api/runs/");
            }
        }
    }

    @Test
    void aPythonRunShowsItsOwnScalarsAndOnlyTheTasksThatItDoes(@TempDir Path profile) {
        PythonScript.run("""
                import sys
                from satstream import Client, Prediction
                with Client(*sys.argv[1:]).run("page-python", dataset="sample") as run:
                    for step in range(1, 4):
                        run.log(step, step, loss=1 / step, gradient_norm=step)
                        run.evaluate(step, step, lambda formulas: [Prediction(1) for _ in formulas])
                """, broker.bootstrapServers(), broker.registryUrl()).ok();
        try (Browser browser = new Browser(profile);
                Evaluator evaluator = broker.evaluator(home, 0)) {
            browser.driver.get(evaluator.url() + "?run=page-python");
            browser.awaitText("scalar:gradient_norm", "gradient_norm", "As logged");
            browser.awaitText("loss", "stream");
            browser.awaitCurve("accuracy", 0);
            browser.awaitText("runs", "page-python", "finished");
            assertThat(browser.find("csr").isDisplayed()).isFalse();
            assertThat(broker.run("metrics --name page-python").out()).contains(",gradient_norm\n");
        }
    }

    private void compare(Browser browser) {
        train("page-b", "--max-instances 320 --seed 7 --optimizer adam");
        browser.eventually(() -> assertThat(browser.driver
                        .findElement(By.xpath("//tr[.//*[@id='run:page-b']]"))
                        .getText())
                .contains("finished"));
        // The table is updated while the key is down, since it shows the age of each checkpoint.
        browser.driver.executeScript("document.getElementById('run:page-b').focus()");
        new Actions(browser.driver).keyDown(Keys.SPACE).perform();
        String before = browser.find("runs").getText();
        browser.eventually(() -> assertThat(browser.find("runs").getText()).isNotEqualTo(before));
        new Actions(browser.driver).keyUp(Keys.SPACE).perform();
        browser.awaitText("settings", "max-instances optimizer seed", "page-a 160 muon 0", "page-b 320 adam 7");
        browser.driver.findElement(By.cssSelector("#csr .plot")).sendKeys("+", Keys.ARROW_LEFT);
        browser.awaitText("csr", " formulas", "% to ");
        assertThat(browser.driver.getCurrentUrl()).contains("run=page-a&run=page-b", "from=160&to=320");
        browser.driver.navigate().refresh();
        browser.awaitText("csr", "page-a test", "page-b test");
        browser.awaitCurve("csr", 1);
    }

    private void ask(Browser browser) {
        try (AnswerService unused = new AnswerService(
                broker.cluster(),
                new VectorEngine(1),
                ServeSettings.of("page-a"),
                new Monitor("server", new StopSignal()))) {
            Map.of(
                            "p cnf 1 1\n1 -1 0",
                            "SAT (proved by this assignment, model 20-",
                            "1 -1 0",
                            "warning: formula:1: no 'p cnf' header",
                            "p cnf 1 1\n<b>x</b> 0",
                            "formula:2: not a literal: <b>x</b>")
                    .forEach((dimacs, answer) -> {
                        browser.find("dimacs").clear();
                        browser.find("dimacs").sendKeys(dimacs, Keys.TAB, Keys.ENTER);
                        browser.awaitText("answer", "page-a on the formula above", answer);
                    });
            browser.find("dimacs").sendKeys(" ");
            assertThat(browser.find("answer").getText()).isEmpty();

            Path file = home.resolve("square.cnf");
            AtomicFiles.write(file, "p cnf 1 2\n1 0\n-1 0\n".getBytes(StandardCharsets.UTF_16));
            browser.find("file").sendKeys(file.toString());
            browser.awaitText("answer", "page-a on square.cnf: ", "clauses violated: 1");

            // The reply is held back until another run is on show.
            browser.driver.executeScript("""
                    const real = fetch;
                    window.fetch = async (...given) => {
                      const reply = await real(...given);
                      if (!given[0].endsWith("/answer")) return reply;
                      const body = await reply.json();
                      return { ok: true, json: () => new Promise((go) => { window.release = () => go(body); }) };
                    };""");
            browser.find("file").sendKeys(file.toString());
            browser.eventually(() -> browser.find("run:page-a").click());
            browser.awaitText("asked", "page-b");
            browser.eventually(() -> browser.driver.executeScript("release()"));
            assertThat(browser.find("answer").getText()).isEmpty();
        }
    }

    private void download(Browser browser, String runs) {
        browser.eventually(() -> assertThat(Http.get(runs + "page-a/points.csv").body())
                .contains(",352,")
                .isEqualTo(broker.run("metrics --name page-a").out()));
        assertThat(Http.get(runs + "page-a/points.json").json().findValuesAsText("instances"))
                .contains("0", "160", "352");
        assertThat(Http.get(runs + "%3Cscript%3E/points.csv").status()).isEqualTo(400);
        assertThat(Http.get(runs + "nobody").status()).isEqualTo(404);
        AtomicFiles.write(
                home.resolve("report.html"),
                Http.get(runs + "page-a/report.html").body());
        browser.driver.get(home.resolve("report.html").toUri().toString());
        browser.awaitText("status", "saved report");
        browser.awaitCurve("csr", 0);
    }
}
