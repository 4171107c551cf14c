package dev.satstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.cli.console.Terminal;
import dev.satstream.core.io.AtomicFiles;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.kafka.common.KafkaException;
import org.junit.jupiter.api.Test;
import picocli.CommandLine.Model.CommandSpec;

class FailuresTest {
    private static Outcome report(Throwable failure) {
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int code = Failures.report(
                new Terminal(System.out, new PrintStream(err, true, UTF_8), false), CommandSpec.create(), failure);
        return new Outcome(code, "", err.toString(UTF_8));
    }

    @Test
    void aBugIsOurFaultAndItsTraceIsKept() throws IOException {
        Outcome outcome = report(new KafkaException(new NullPointerException("no counter")));

        outcome.failed(1, "a fault in satstream", "no counter");
        Path trace = Path.of(outcome.err().replaceFirst("(?s).*kept in (.*\\.log);.*", "$1"));
        assertThat(trace).content().contains("on Java", "NullPointerException", "aBugIsOurFault");
        Files.delete(trace);
    }

    @Test
    void aFailureOfKafkaOrOfTheDiskIsNot() {
        assertThat(report(new KafkaException("not authorized")).err())
                .contains("not authorized")
                .doesNotContain("fault");
        report(AtomicFiles.unwritable(Path.of("model"), new IOException("No space left on device")))
                .failed(1, "cannot write model", "make room on that disk");
    }

    @Test
    void aValueThatIsDroppedIsWarnedOf() {
        assertThat(Outcome.of("inspect nowhere --verbose --verbose").err()).doesNotContain("takes one value");
        assertThat(Outcome.of("profile nowhere --out a --out b").err())
                .contains("--out takes one value, so only the last one counts");
    }
}
