package dev.satstream.cli;

import static dev.satstream.cli.Waits.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Rng;
import dev.satstream.core.Split;
import dev.satstream.kafka.TopicConfig;
import dev.satstream.kafka.Topics;
import dev.satstream.local.EmbeddedRegistry;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.apache.kafka.clients.admin.NewTopic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Kills brokers and services of a replicated cluster, and then restarts it. {@code -Dsatstream.kills=100} is the long form. */
class ClusterCrashIT {
    private static final int KILLS = Integer.getInteger("satstream.kills", 4);

    @TempDir
    Path home;

    @Test
    void nothingIsLostOrCountedTwice() {
        try (ThreeBrokers brokers = new ThreeBrokers(home);
                EmbeddedRegistry registry = new EmbeddedRegistry(home.resolve("schemas.json"), 0)) {
            brokers.await(3);
            // The first start comes while a broker is down, as in a rolling restart.
            brokers.stop(2);
            brokers.await(2);
            try (Broker broker = Broker.connect(brokers.addresses(), registry.url())) {
                assertThat(broker.cluster()
                                .require(Topics.CLAIMS.name())
                                .partitions()
                                .get(0)
                                .replicas())
                        .hasSize(3);
                assertThat(TopicConfig.of(broker.cluster(), Topics.CLAIMS.name())
                                .values())
                        .containsEntry("min.insync.replicas", "2");
                brokers.start(2);
                brokers.await(3);
                try (Services services = new Services(broker, home, 2000 + 1000 * KILLS)) {
                    broker.run("publish --dataset d", Samples.BENCHMARK).ok();
                    killAtRandom(brokers, services);
                    for (int id = 0; id < ThreeBrokers.COUNT; id++) {
                        brokers.stop(id);
                        brokers.start(id);
                        brokers.await(3);
                    }
                    services.awaitWork();
                    services.finishAndAssertExactlyOnce();
                }
                broker.cluster()
                        .call(admin -> admin.createTopics(List.of(new NewTopic(
                                        Topics.dataset("weak", Split.TEST).name(), 1, (short) 1)))
                                .all());
                await().untilAsserted(() -> assertThat(broker.run("doctor").out())
                        .contains("3 brokers", "weak.test has 1 of 3 replicas", "none hangs"));
            }
        }
    }

    private void killAtRandom(ThreeBrokers brokers, Services services) {
        Rng rng = new Rng(Long.getLong("satstream.seed", 1));
        for (int kill = 0; kill < KILLS; kill++) {
            services.awaitWork();
            int victim = rng.nextInt(3);
            System.out.println(Instant.now() + " kill " + kill + ": "
                    + (kill % 2 == 0 ? "broker " + victim : Services.NAMES.get(victim)));
            // A service is killed while the broker before it may still be away.
            if (kill % 2 == 0) {
                brokers.await(3);
                brokers.killWhen(victim, () -> services.hasOpenTransaction("t"));
                brokers.start(victim);
            } else {
                services.killAndStart(Services.NAMES.get(victim));
            }
        }
        brokers.await(3);
    }
}
