package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Runs the Python package's own tests, which start an embedded cluster through the launcher. */
class ClientPytestIT {
    @Test
    void pytestPasses() {
        pytest(Outside.python("avro, confluent_kafka, ensurepip, numpy, pytest, torch"), "../python/tests");
    }

    static void pytest(Path python, String tests) {
        Map<String, String> environment =
                Child.forLauncher(Map.of("HF_HUB_OFFLINE", "1", "JAVA_OPTS", Child.QUICK_COMPILER));
        // That file's path is relative, and some tests start Java in another folder.
        environment.compute(
                "JAVA_OPTS", (name, options) -> options.replaceFirst("-XX:CompilerDirectivesFile=\\S+", ""));
        try (Child pytest = Child.start(
                environment,
                Outcome.flatten(python, "-m pytest -q -p no:cacheprovider", tests, "--launcher=" + Child.LAUNCHER)
                        .toList())) {
            Outcome outcome = pytest.finish(Duration.ofMinutes(20));
            // pytest reports its failures on standard output.
            assertThat(outcome.code()).as(outcome.out() + outcome.err()).isZero();
            assertThat(outcome.out()).containsPattern("\\d+ passed").doesNotContain("skipped");
        }
    }
}
