package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.evaluator.Evaluator;
import dev.satstream.evaluator.curves.Points;
import dev.satstream.kafka.Topics;
import dev.satstream.schemas.avro.ContributionRecord;
import dev.satstream.schemas.avro.PointRecord;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Several trainers on one run, as real processes. */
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

    private List<ContributionRecord> contributions() {
        String topic = Topics.weights("team").name();
        return broker.cluster().describe(topic).isEmpty() ? List.of() : broker.read(topic, ContributionRecord.class);
    }

    @Test
    void theRunOutlivesItsFirstTrainerAndCountsEachRecordOnce() {
        try (Child producer =
                        broker.start("produce --topic team --rate 40 --count", COUNT, "--profile", Samples.PROFILE);
                Child first = join()) {
            await().atMost(Child.TIMEOUT)
                    .pollInterval(Duration.ofMillis(500))
                    .until(() -> !contributions().isEmpty());
            try (Child second = join();
                    Evaluator evaluator = broker.evaluator(home, 0);
                    Evaluator another = broker.evaluator(home, 0)) {
                await().atMost(Child.TIMEOUT)
                        .pollInterval(Duration.ofMillis(500))
                        .until(() -> contributions().stream()
                                        .map(ContributionRecord::getMember)
                                        .distinct()
                                        .count()
                                == 2);
                producer.stop().ok();
                broker.produce("team", "--count " + COUNT).ok();
                first.close();

                JsonNode model = Broker.provenance(second.finish().json());
                assertThat(model.path("instances").asInt()).isEqualTo(COUNT);
                assertThat(model.path("ids_digest").asLong()).isEqualTo(broker.digest("team"));
                assertThat(Broker.awaitPoint(evaluator, "team", "sample", COUNT))
                        .isEqualTo(Broker.awaitPoint(another, "team", "sample", COUNT));
                assertThat(Points.read(broker.cluster(), "team").stream()
                                .map(PointRecord::getInstances)
                                .toList())
                        .isSorted();
            }
        }
    }
}
