package dev.satstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.satstream.cli.console.Logging;
import dev.satstream.cli.console.Shutdown;
import dev.satstream.cli.console.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assertions;

/** How a command ended. */
record Outcome(int code, String out, String err) {
    /** Runs satstream inside this JVM. A list among the words is spread out. */
    static Outcome of(Object... words) {
        return with(Map.of(), words);
    }

    static Outcome with(Map<String, String> environment, Object... words) {
        return with(environment, new Shutdown(), words);
    }

    static Outcome with(Map<String, String> environment, Shutdown shutdown, Object... words) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Terminal terminal = new Terminal(new PrintStream(out, true, UTF_8), new PrintStream(err, true, UTF_8), false);
        Logging.sendTo(terminal);
        int code = Main.execute(terminal, shutdown, environment, flatten(words).toArray(String[]::new));
        return new Outcome(code, out.toString(UTF_8), err.toString(UTF_8));
    }

    /** A string is split at its spaces; a path is one word. */
    static Stream<String> flatten(Object... words) {
        return Stream.of(words)
                .flatMap(word -> word instanceof List<?> list
                        ? flatten(list.toArray())
                        : word instanceof String text ? Stream.of(text.split(" ")) : Stream.of(word.toString()));
    }

    Outcome ok() {
        assertThat(code).as(err).isZero();
        return this;
    }

    /** Exactly one message, with no stack trace. */
    void failed(int expected, String... parts) {
        assertThat(code).as(err).isEqualTo(expected);
        assertThat(err.lines().filter(line -> line.startsWith("error: ")))
                .singleElement()
                .asString()
                .contains(parts);
        assertThat(err).doesNotContain("\tat ");
    }

    List<JsonNode> lines() {
        return out.lines()
                .map(line -> Assertions.assertDoesNotThrow(() -> new ObjectMapper().readTree(line)))
                .toList();
    }

    /** The last line that holds JSON. On a terminal, escape codes and notes stand around it. */
    JsonNode json() {
        String last = ok().out
                .replaceAll("\\e\\[\\??\\d*[A-Za-z]", "")
                .lines()
                .filter(line -> line.matches("[{\\[].*"))
                .reduce((earlier, later) -> later)
                .orElseThrow(() -> new AssertionError(out));
        return Assertions.assertDoesNotThrow(() -> new ObjectMapper().readTree(last));
    }
}
