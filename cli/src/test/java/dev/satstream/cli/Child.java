package dev.satstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.satstream.core.Background;
import dev.satstream.core.io.TextFiles;
import java.io.BufferedReader;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.Assertions;

/** A real process, with its output kept. Closing it kills it. */
final class Child implements AutoCloseable {
    static final Duration TIMEOUT = Duration.ofMinutes(5);
    static final String LAUNCHER = "src/dist/satstream";
    /** It is quickest for a short process, but the vector engine needs the optimizing compiler. */
    static final String QUICK_COMPILER = "-XX:TieredStopAtLevel=1";

    private static final Set<String> LIGHT_COMMANDS =
            Set.of("cluster", "dashboard", "evaluate", "host", "produce", "publish");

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

    /** With the JVM's own choice of compilers, as a user has it. */
    static Child optimized(Object... words) {
        Map<String, String> environment = forLauncher(Map.of());
        environment.put("JAVA_OPTS", "-Xmx1g");
        return start(
                environment,
                Stream.concat(Stream.of(LAUNCHER), Outcome.flatten(words)).toList());
    }

    static Child satstream(Object... words) {
        return with(Map.of(), words);
    }

    /** Runs satstream through the launcher of the archive. */
    static Child with(Map<String, String> environment, Object... words) {
        List<String> command =
                Stream.concat(Stream.of(LAUNCHER), Outcome.flatten(words)).toList();
        boolean light = command.size() > 1 && LIGHT_COMMANDS.contains(command.get(1));
        return start(forLauncher(ClassArchive.OPTION + (light ? " " + QUICK_COMPILER : ""), environment), command);
    }

    /** Runs satstream on a pseudo-terminal, on which {@link #pressCtrlC} works as a user's key does. */
    static Child onTerminal(Object... words) {
        assumeTrue(System.getProperty("os.name").equals("Linux"), "needs util-linux's script");
        // A build that was started in the background hands down an ignored INT.
        String command = Stream.concat(Stream.of("env", "--default-signal=INT", LAUNCHER), Outcome.flatten(words))
                .map(word -> "'" + word.replace("'", "'\\''") + "'")
                .collect(Collectors.joining(" ", "exec ", ""));
        return start(
                forLauncher(Map.of("TERM", "xterm-256color", "SHELL", "/bin/sh")),
                List.of(Outside.tool("script").toString(), "-qefc", command, "/dev/null"));
    }

    static Map<String, String> forLauncher(Map<String, String> environment) {
        return forLauncher(ClassArchive.OPTION, environment);
    }

    static Map<String, String> forLauncher(String option, Map<String, String> environment) {
        Map<String, String> all = new HashMap<>(environment);
        all.put("JAVA_HOME", System.getProperty("java.home"));
        all.put(
                "SATSTREAM_JARS",
                Path.of("target/satstream-cli.jar").toAbsolutePath()
                        + File.pathSeparator
                        + TextFiles.read(Path.of("target/classpath")));
        // A small heap shows that none is needed.
        all.merge(
                "JAVA_OPTS",
                "-Xmx256m " + System.getProperty("satstream.speed") + " " + option,
                (more, defaults) -> defaults + " " + more);
        return all;
    }

    void pressCtrlC() {
        type("\u0003");
    }

    void type(String keys) {
        Assertions.assertDoesNotThrow(() -> {
            process.getOutputStream().write(keys.getBytes(UTF_8));
            process.getOutputStream().flush();
        });
    }

    static String jdkTool(String name) {
        return Path.of(System.getProperty("java.home"), "bin", name).toString();
    }

    /** The stack of each of its threads. */
    String threads() {
        try (Child jcmd = start(List.of(jdkTool("jcmd"), "" + process.pid(), "Thread.print"))) {
            return jcmd.finish().out();
        }
    }

    /** Kills it at a moment when the condition holds. It is frozen for that look, so that it cannot move on meanwhile. */
    void killWhen(BooleanSupplier condition) {
        ConditionFactory often = await().atMost(TIMEOUT).pollInterval(Duration.ofMillis(20));
        often.until(() -> {
            assertThat(isAlive()).as(output()).isTrue();
            return condition.getAsBoolean();
        });
        // A short moment is over before the signal arrives, so each further try begins with the signal.
        often.until(() -> {
            signal("STOP");
            boolean holds = condition.getAsBoolean();
            signal(holds ? "KILL" : "CONT");
            return holds;
        });
        close();
    }

    private void signal(String name) {
        try (Child kill = start(List.of("sh", "-c", "kill -" + name + " " + process.pid()))) {
            kill.finish().ok();
        }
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

    /** Asks it to stop with a TERM signal. */
    Outcome stop() {
        askToStop();
        return finish();
    }

    void askToStop() {
        process.toHandle().destroy();
    }

    Outcome finish() {
        return finish(TIMEOUT);
    }

    Outcome finish(Duration limit) {
        assertThat(Background.awaitQuietly(drained, limit))
                .as("ends in time: %s", output())
                .isTrue();
        return new Outcome(process.onExit().join().exitValue(), out.toString(), err.toString());
    }

    @Override
    public void close() {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.toHandle().destroyForcibly();
        process.onExit().join();
    }
}
