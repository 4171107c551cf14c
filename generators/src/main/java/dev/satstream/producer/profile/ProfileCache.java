package dev.satstream.producer.profile;

import dev.satstream.core.Split;
import dev.satstream.producer.benchmark.Benchmark;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps profiles under a home by their benchmark's content, since solving a large one for its slack takes minutes. */
public final class ProfileCache {
    private static final Logger LOG = LoggerFactory.getLogger(ProfileCache.class);

    // Rises whenever the same benchmark would be measured differently, so that an outdated profile is not reused.
    private static final int METHOD = 8;

    private ProfileCache() {}

    /** Where the first release kept a profile. Its runs need that very file, since their topics name it. */
    public static Path firstReleaseFile(Path home, String fingerprint) {
        return home.resolve("profiles/" + fingerprint + ".json");
    }

    /** What earlier releases measured of this benchmark for this choice of generator, the latest first. */
    public static Stream<Profile> earlier(Path home, Benchmark benchmark, Profiler profiler) {
        String stem = "profiles/" + benchmark.fingerprint();
        return Stream.of(
                        ".7." + profiler.key(),
                        ".6." + profiler.key(),
                        ".5." + profiler.key(),
                        ".4." + profiler.key(),
                        ".3." + profiler.choice())
                .map(key -> home.resolve(stem + key + ".json"))
                .filter(Files::exists)
                .map(Profile::read);
    }

    public static Profile get(Path home, Benchmark benchmark, Profiler profiler) {
        Path file = home.resolve("profiles/" + benchmark.fingerprint() + "." + METHOD + "." + profiler.key() + ".json");
        if (!Files.exists(file)) {
            LOG.info(
                    "profiling {} formulas",
                    benchmark.split(Split.TRAIN).size() + benchmark.unlabelled().size());
            profiler.measure(benchmark).write(file);
        }
        return Profile.read(file);
    }
}
