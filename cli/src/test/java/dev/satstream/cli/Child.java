package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.satstream.core.Background;
import java.io.BufferedReader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assertions;

/** A real process, with its output kept. Closing it kills it. */
final class Child implements AutoCloseable {
    static final Duration TIMEOUT = Duration.ofMinutes(3);

    private final Process process;
    private final StringBuffer out = new StringBuffer();
    private final StringBuffer err = new StringBuffer();
    private final CompletableFuture<Void> drained;

    private Child(Process process) {
        this.process = process;
        drained = CompletableFuture.allOf(drain(process.inputReader(), out), drain(process.errorReader(), err));
    }

    private static CompletableFuture<Void> drain(BufferedReader from, StringBuffer to) {
        return Background.run("drain", () -> from.lines().forEach(line -> to.append(line + "\n")));
    }

    static Child start(List<String> command) {
        return start(Map.of(), command);
    }

    static Child start(Map<String, String> environment, List<String> command) {
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment().putAll(environment);
        return Assertions.assertDoesNotThrow(() -> new Child(builder.start()));
    }

    static Child satstream(Object... words) {
        return with(Map.of(), words);
    }

    static Child with(Map<String, String> environment, Object... words) {
        // A small heap shows that none is needed, and the quick compiler halves the start-up.
        Stream<String> java = Stream.of(
                jdkTool("java"),
                "-Xmx256m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName());
        return start(environment, Stream.concat(java, Outcome.flatten(words)).toList());
    }

    static String jdkTool(String name) {
        return Path.of(System.getProperty("java.home"), "bin", name).toString();
    }

    String output() {
        return out + "" + err;
    }

    boolean isAlive() {
        return process.isAlive();
    }

    /** Waits for a line and returns what the pattern matched. */
    String awaitOutput(String pattern) {
        await().atMost(TIMEOUT)
                .until(() -> drained.isDone()
                        || Pattern.compile(pattern).matcher(output()).find());
        return Pattern.compile(pattern)
                .matcher(output())
                .results()
                .findFirst()
                .orElseThrow(() -> new AssertionError(output()))
                .group();
    }

    /** Asks it to stop, as Ctrl-C does. A test run in the background would inherit an ignored INT, so this sends TERM. */
    Outcome stop() {
        process.toHandle().destroy();
        return finish();
    }

    Outcome finish() {
        assertThat(Background.awaitQuietly(drained, TIMEOUT))
                .as("ends in time: %s", output())
                .isTrue();
        return new Outcome(process.onExit().join().exitValue(), out.toString(), err.toString());
    }

    @Override
    public void close() {
        process.toHandle().destroyForcibly();
        process.onExit().join();
    }
}
