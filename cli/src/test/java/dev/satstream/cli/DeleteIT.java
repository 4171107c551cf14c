package dev.satstream.cli;

import static dev.satstream.cli.Waits.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.evaluator.Evaluator;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DeleteIT {
    private final Broker broker = Broker.shared();

    @TempDir
    Path home;

    private List<String> listed() {
        return broker.run("list --json").ok().lines().stream()
                .map(row -> row.path("kind").asText() + " " + row.path("name").asText() + " " + row.path("formulas"))
                .toList();
    }

    private Outcome train(int formulas) {
        return broker.run(
                        "train --name doomed --topic doomed --dataset sample --json --max-instances",
                        formulas,
                        "--home",
                        home,
                        Samples.TINY_MODEL)
                .ok();
    }

    @Test
    void aDeletedRunAndStreamLeaveNothingAndFreeTheirNames() {
        broker.produce("doomed", "--count 200").ok();
        try (Evaluator evaluator = broker.evaluator(home, 0)) {
            // Three attempts, whose resumes would void a new run's points if the evaluator remembered them.
            IntStream.of(16, 32, 48).forEach(this::train);
            Broker.awaitPoint(evaluator, "doomed", "sample", 48);
            assertThat(listed()).contains("run doomed 48", "stream doomed 200", "dataset sample 240");

            broker.run("delete --run doomed --home", home).failed(2, "would delete", home.toString(), "--yes");
            broker.run("delete --stream satstream.metrics --yes").failed(2, "no stream");
            broker.run("delete --run nobody --yes").failed(2, "no run named");
            broker.run("delete --run doomed --yes --home", home).ok();
            broker.run("delete --stream doomed --yes").ok();
            await().until(() -> evaluator.catalog().run("doomed").isEmpty());
            assertThat(listed()).noneMatch(row -> row.contains("doomed"));
            assertThat(home.resolve("runs/doomed")).doesNotExist();
            broker.run("metrics --name doomed").failed(2, "no points");

            broker.produce("doomed", "--count 200 --seed 1").ok();
            train(160);
            Broker.awaitPoint(evaluator, "doomed", "sample", 160);
            assertThat(broker.run("metrics --name doomed --format json").json().findValuesAsText("instances"))
                    .contains("0", "160")
                    .doesNotContain("48");
        }
    }

    @Test
    void whatIsInUseIsKeptAndATerminalAsksForTheName() {
        broker.produce("busy", "--count 20").ok();
        try (Job trainer =
                broker.job("train --name busy --topic busy --dataset sample --home", home, Samples.TINY_MODEL)) {
            await().until(() -> listed().contains("run busy 20"));
            broker.run("delete --run busy --yes").failed(2, "is training");
            broker.run("delete --stream busy --yes").failed(2, "run 'busy' is training");
            trainer.stop().ok();
        }
        for (String answer : List.of("y", "busy")) {
            try (Child delete = Child.onTerminal("delete --stream busy", broker.options())) {
                delete.awaitOutput("This deletes the topic busy");
                delete.type(answer + "\n");
                assertThat(delete.finish().code()).isEqualTo(answer.equals("y") ? 2 : 0);
            }
            assertThat(broker.cluster().describe("busy").isPresent()).isEqualTo(answer.equals("y"));
        }
    }

    @Test
    void aStreamIsKeptWhileItsProducerWaitsForATrainer() {
        try (Job producer =
                broker.job("produce --topic awaited --follow nobody --max-lag 64 --profile", Samples.PROFILE)) {
            await().until(() -> listed().stream().anyMatch(row -> row.matches("stream awaited [1-9].*")));
            broker.run("delete --stream awaited --yes").failed(2, "a producer is writing 'awaited'");
            producer.stop().ok();
        }
        broker.run("delete --stream awaited --yes").ok();
    }

    @Test
    void theListCountsWhatEachWriterHasAdded() {
        broker.produce("joint", "--count 100 --shard 1/2").ok();
        assertThat(listed()).contains("stream joint 48");

        broker.produce("joint", "--count 100 --shard 0/2").ok();
        broker.run("label --topic joint", Samples.BENCHMARK.resolve("valid")).ok();
        assertThat(listed()).contains("stream joint 120");
    }
}
