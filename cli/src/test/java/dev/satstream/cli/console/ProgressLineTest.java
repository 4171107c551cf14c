package dev.satstream.cli.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import org.junit.jupiter.api.Test;

class ProgressLineTest {
    @Test
    void workThatSaysNothingStillShowsThatItGoesOn() {
        ByteArrayOutputStream shown = new ByteArrayOutputStream();
        try (ProgressLine unused =
                new Terminal(System.out, new PrintStream(shown, true, UTF_8), false).progress("growing")) {
            await().untilAsserted(() -> assertThat(shown.toString(UTF_8)).containsPattern("growing \\(\\d+ s\\)"));
        }
    }
}
