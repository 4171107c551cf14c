package dev.satstream.cli;

import static dev.satstream.cli.Waits.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.evaluator.Evaluator;
import dev.satstream.kafka.Topics;
import java.nio.file.Path;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Several trainers on one run. */
class SharedIT {
    private static final int COUNT = 3000;

    private final Broker broker = Broker.shared();

    @TempDir
    Path home;

    private Child join() {
        return broker.start(
                "train --json --shared --name team --topic team --dataset sample --checkpoint-every 2s --evaluate-every 2s --max-instances",
                COUNT,
                "--home",
                home,
                Samples.TINY_MODEL);
    }

    private long members(String run) {
        String topic = Topics.weights(run).name();
        return broker.cluster().describe(topic).isEmpty()
                ? 0
                : broker.raw(topic).stream().map(ConsumerRecord::key).distinct().count();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void allEndWithTheWeightsThatWereScoredHoweverLateOneIs(boolean stopped) {
        String name = stopped ? "halted" : "spent";
        List<Object> train = List.of(
                "train --json --shared --dataset sample --name",
                name,
                "--topic",
                name,
                "--home",
                home,
                Samples.TINY_MODEL,
                stopped ? "--seed 0" : "--max-instances 6000");
        try (Job producer = broker.job("produce --rate 100 --topic", name, "--profile", Samples.PROFILE);
                Job quick = broker.job(train);
                // Its exchanges are far apart, so it has work in hand when the other ends.
                Job slow = broker.job(train, "--sync-every 30");
                Evaluator evaluator = broker.evaluator(home, 0)) {
            await().until(() -> members(name) == 2);
            if (stopped) {
                quick.askToStop();
                slow.askToStop();
            } else {
                producer.stop().ok();
                broker.produce(name, "--count 8000").ok();
            }
            JsonNode result = quick.finish().json();
            assertThat(slow.finish().json().path("weights_sha256")).isEqualTo(result.path("weights_sha256"));
            assertThat(Broker.awaitPoint(
                            evaluator, name, "sample", result.path("instances").asLong()))
                    .isNotNull();
        }
    }

    @Test
    void theRunOutlivesItsFirstTrainerAndCountsEachRecordOnce() {
        try (Job producer = broker.job("produce --topic team --rate 40 --count", COUNT, "--profile", Samples.PROFILE);
                Child first = join()) {
            await().until(() -> members("team") > 0);
            try (Child second = join();
                    Evaluator evaluator = broker.evaluator(home, 0);
                    Evaluator another = broker.evaluator(home, 0)) {
                await().until(() -> members("team") == 2);
                producer.stop().ok();
                broker.produce("team", "--count " + COUNT).ok();
                first.close();

                JsonNode model = Broker.provenance(second.finish().json());
                assertThat(model.path("engine").asText()).isEqualTo("vector");
                assertThat(model.path("instances").asInt()).isEqualTo(COUNT);
                assertThat(model.path("ids_digest").asLong()).isEqualTo(broker.digest("team"));
                assertThat(Broker.awaitPoint(evaluator, "team", "sample", COUNT))
                        .isEqualTo(Broker.awaitPoint(another, "team", "sample", COUNT));
                assertThat(broker.run("metrics --name team --format json").json().findValues("instances").stream()
                                .map(JsonNode::asLong)
                                .toList())
                        .isSorted();
            }
        }
    }
}
