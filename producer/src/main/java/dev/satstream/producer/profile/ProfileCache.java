package dev.satstream.producer.profile;

import dev.satstream.producer.benchmark.Benchmark;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps profiles under a home by their benchmark's content, since solving a large one for its slack takes minutes. */
public final class ProfileCache {
    private static final Logger LOG = LoggerFactory.getLogger(ProfileCache.class);

    private ProfileCache() {}

    public static Profile get(Path home, Benchmark benchmark, Duration solveLimit) {
        Path file = home.resolve("profiles/" + benchmark.fingerprint() + ".json");
        if (!Files.exists(file)) {
            LOG.info("profiling {} formulas", benchmark.training().size());
            Profile.of(benchmark, solveLimit, LOG::warn).write(file);
        }
        return Profile.read(file);
    }
}
