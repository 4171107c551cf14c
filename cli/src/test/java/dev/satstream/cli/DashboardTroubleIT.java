package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Ports;
import dev.satstream.core.Setting;
import dev.satstream.core.StopSignal;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.evaluator.Evaluator;
import dev.satstream.evaluator.curves.RunCatalog;
import dev.satstream.evaluator.scoring.ScoringLag;
import dev.satstream.evaluator.web.AnswerClient;
import dev.satstream.evaluator.web.Api;
import dev.satstream.kafka.Topics;
import dev.satstream.schemas.RunState;
import dev.satstream.schemas.avro.RunRecord;
import dev.satstream.web.ListenAddress;
import dev.satstream.web.Monitor;
import dev.satstream.web.WebServer;
import java.nio.file.Path;
import java.time.Year;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** What the page says when a part of the pipeline is late, gone or locked. */
class DashboardTroubleIT {
    @TempDir
    Path home;

    @TempDir
    Path profile;

    @Test
    void aStarvedTrainerAndAMissingServerOrBrokerAreNamed() {
        try (Browser browser = new Browser(profile);
                StagedRuns staged = new StagedRuns(home)) {
            long now = System.currentTimeMillis();
            LongStream.of(now - 45_000, now)
                    .forEach(time -> staged.status("starved", "sr", RunState.TRAINING, 0, time));
            staged.run("other", "sr", 200, 0.5);
            browser.driver.get(staged.evaluator.url() + "?run=starved");
            browser.awaitText("warnings", "starved: stalled", "is a producer running?");

            ask(browser, "1 x 0");
            browser.awaitText("answer", "starved on the formula above: formula:1: not a literal");
            ask(browser, "1 0");
            browser.awaitText("answer", "start 'satstream serve' for run 'starved'");

            AtomicFiles.write(
                    home.resolve("report.html"),
                    Http.get(staged.evaluator.url() + "api/runs/other/report.html")
                            .body());
            staged.stopKafka();
            browser.awaitText("status", "Kafka is not answering");
            ask(browser, "1 0");
            browser.awaitText("answer", "is not answering, so no model can be asked");

            browser.driver.get(home.resolve("report.html").toUri().toString());
            browser.awaitText(
                    "status", "as of", Year.now(ZoneId.systemDefault()).toString());
            assertThat(browser.driver.getTitle()).startsWith("other");
        }
    }

    private static void ask(Browser browser, String dimacs) {
        browser.find("dimacs").clear();
        browser.find("dimacs").sendKeys(dimacs, Keys.TAB, Keys.ENTER);
    }

    /** With no scorer at first, as when an evaluator has a backlog. */
    @Test
    void aRunSaysThatItsScoringIsBehindAndThenThatItHasEnded() {
        Broker broker = Broker.shared();
        broker.produce("unscored", "--count 32").ok();
        broker.run(
                        "train --name unscored --topic unscored --dataset sample --max-instances 32 --home",
                        home,
                        Samples.TINY_MODEL)
                .ok();
        RunCatalog catalog = new RunCatalog();
        broker.read(Topics.RUNS.name(), RunRecord.class).forEach(status -> catalog.onStatus(status.getRun(), status));
        int port = Ports.anyFree();
        try (Browser browser = new Browser(profile)) {
            try (ScoringLag lag = new ScoringLag(broker.cluster());
                    AnswerClient answers = new AnswerClient(broker.cluster());
                    WebServer server = new WebServer(
                            ListenAddress.local(port),
                            new Monitor("page", new StopSignal()),
                            new Api(broker.cluster(), catalog, answers, lag, () -> true)::routes)) {
                browser.driver.get(server.url() + "?run=unscored");
                browser.awaitText("notices", "Scoring is behind for unscored");
            }
            try (Evaluator evaluator = broker.evaluator(home, port)) {
                Broker.awaitPoint(evaluator, "unscored", "sample", 32);
                browser.eventually(() ->
                        assertThat(browser.find("CSV:unscored").isDisplayed()).isTrue());
                browser.eventually(
                        () -> assertThat(browser.find("notices").getText()).isEmpty());
            }
            browser.awaitText("status", "The run has ended", "satstream dashboard");
            assertThat(browser.find("CSV:unscored").isDisplayed()).isFalse();
        }
    }

    @Test
    void twoDashboardsOnOneHostTakeTheirTokensAsPeopleGiveThem() {
        Broker broker = Broker.shared();
        List<String> tokens = List.of("a+b/c=0123456789abc", "another+0123456789abc");
        try (Browser browser = new Browser(profile);
                Evaluator first = locked(broker, tokens.get(0));
                Evaluator second = locked(broker, tokens.get(1))) {
            browser.driver.get(first.url() + "?run=mine?token=" + tokens.get(0));
            browser.awaitText("status", "Live");
            assertThat(browser.driver.getCurrentUrl()).endsWith("/?run=mine");

            browser.driver.get(second.url() + "?run=theirs");
            browser.find("token").sendKeys(tokens.get(0), Keys.ENTER);
            browser.awaitText("reason", "not its token");
            browser.find("token").sendKeys(tokens.get(1) + " ", Keys.ENTER);
            browser.awaitText("status", "Live");
            assertThat(browser.driver.getCurrentUrl()).endsWith("/?run=theirs");

            browser.driver.get("data:text/html,<a id=link href='" + first.url() + "'>from another site</a>");
            browser.find("link").click();
            browser.awaitText("status", "Live");
        }
    }

    private Evaluator locked(Broker broker, String token) {
        return new Evaluator(
                broker.cluster(),
                home,
                new ListenAddress(Ports.LOOPBACK, 0, token, false, Setting.PORT),
                new Monitor("evaluator", new StopSignal()));
    }
}
