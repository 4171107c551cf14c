package dev.satstream.cli;

import dev.satstream.core.Ports;
import dev.satstream.core.Rng;
import dev.satstream.core.StopSignal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Kills each service, and the one embedded broker, each in the middle of its work. {@code -Dsatstream.kills=20} is the long form. */
class CrashIT {
    private static final int KILLS = Integer.getInteger("satstream.kills", 4);
    private static final Duration OUTAGE = Duration.ofSeconds(30);

    @TempDir
    Path home;

    private final int kafka = Ports.anyFree();
    private final int registry = Ports.anyFree();
    private final StopSignal clock = new StopSignal();
    private Child cluster;

    private void startCluster() {
        cluster = Child.satstream("cluster --home", home, "--kafka-port", kafka, "--registry-port", registry);
        cluster.awaitOutput("ready");
    }

    @AfterEach
    void killCluster() {
        cluster.close();
        System.out.println("== broker\n" + cluster.output());
    }

    @Test
    void nothingIsLostOrCountedTwice() {
        startCluster();
        try (Broker broker = Broker.connect("127.0.0.1:" + kafka, "http://127.0.0.1:" + registry);
                Services services = new Services(broker, home, 2000 + 1000 * KILLS)) {
            broker.run("publish --dataset d", Samples.BENCHMARK).ok();
            Rng rng = new Rng(Long.getLong("satstream.seed", 1));
            List<String> victims = new ArrayList<>(IntStream.range(0, KILLS)
                    .mapToObj(i -> i % 4 == 0 ? "broker" : Services.NAMES.get(i % 4 - 1))
                    .toList());
            rng.shuffle(victims);
            for (int kill = 0; kill < KILLS; kill++) {
                services.awaitWork();
                if (victims.get(kill).equals("broker")) {
                    BusyWriters writers = new BusyWriters(broker, "busy" + kill);
                    cluster.close();
                    writers.stop();
                    clock.sleep(kill == victims.indexOf("broker") ? OUTAGE : Duration.ZERO);
                    startCluster();
                    writers.assertEachCommitStandsOnce();
                } else {
                    services.killAndStart(victims.get(kill));
                }
            }
            services.finishAndAssertExactlyOnce();
        }
    }
}
