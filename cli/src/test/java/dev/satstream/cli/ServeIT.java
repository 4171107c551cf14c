package dev.satstream.cli;

import static dev.satstream.cli.Waits.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.core.Background;
import dev.satstream.evaluator.Evaluator;
import dev.satstream.web.WebServer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServeIT {
    private static final String FORMULA = "p cnf 2 2\n1 -2 0\n2 0\n";

    @Test
    void aQuestionDoesNotWaitBehindOneThatWasGivenUp(@TempDir Path home) {
        Broker broker = Broker.shared();
        broker.produce("pondering", "--count 8").ok();
        broker.run(
                        "train --name pondering --topic pondering --dataset sample --max-instances 8 --home",
                        home,
                        Samples.TINY_MODEL)
                .ok();
        try (Child server = broker.start(
                        "serve --name pondering --port 0 --threads 1 --restarts 1000000000 --time-limit 1h");
                Evaluator evaluator = broker.evaluator(home, 0)) {
            String url = evaluator.url() + "api/runs/pondering/answer";
            server.awaitOutput("http://");
            await().until(() -> Http.post(url, FORMULA).status() == 200);

            assertThat(Http.post(url, "1 0\n-1 0\n").body()).contains("the model is busy");
            assertThat(Http.post(url, FORMULA).json().path("answer").asText()).isEqualTo("SAT");
        }
    }

    @Test
    void versionsSwapWithoutDroppingARequestAndBadOnesAreRefused(@TempDir Path home) {
        Broker broker = Broker.shared();
        broker.produce("served", "--count 64").ok();
        Function<Integer, String> train = count -> count / 8 + "-"
                + broker.run(
                                "train --json --name served --topic served --dataset sample --max-instances",
                                count,
                                "--home",
                                home,
                                Samples.TINY_MODEL)
                        .json()
                        .path("weights_sha256")
                        .asText()
                        .substring(0, 12);
        try (Child server = broker.start("serve --name served --port 0 --threads 1 --max-edges 100")) {
            String root = server.awaitOutput("http://[\\d.:]+/");
            String url = root + "api/answer";
            assertThat(Http.post(url, FORMULA).status()).isEqualTo(503);
            assertThat(Http.get(root + "health/ready").status()).isEqualTo(503);
            String first = train.apply(32);
            await().until(() -> Http.get(root + "api/model").body().contains(first));

            CompletableFuture<String> second = Background.supply("train", () -> train.apply(64));
            Set<String> versions = new LinkedHashSet<>();
            await().pollInterval(Duration.ofMillis(1)).until(() -> {
                versions.add(
                        Http.post(url, FORMULA).json().path("model_version").asText());
                return versions.contains(second.getNow(""));
            });
            assertThat(versions).startsWith(first).endsWith(second.join());

            JsonNode answer = Http.post(url, FORMULA).json();
            assertThat(answer.path("true_probabilities")).hasSize(2);
            assertThat(answer.path("core_probabilities")).hasSize(2);

            assertThat(Http.post(url, "p cnf 1 1\n\ny 0\n"))
                    .isEqualTo(new Http(400, "{\"error\":\"formula:3: not a literal: y\"}\n"));
            assertThat(Http.post(url, "1 400000 0\n").json().path("warnings").toString())
                    .contains("no 'p cnf' header");
            assertThat(Http.post(url, "1 0\n".repeat(101)).status()).isEqualTo(413);
            assertThat(Http.post(url, " ".repeat(WebServer.MAX_BODY + 1)).status())
                    .isEqualTo(413);
            server.stop().ok();
        }
    }
}
