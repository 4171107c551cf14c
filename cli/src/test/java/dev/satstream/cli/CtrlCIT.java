package dev.satstream.cli;

import static dev.satstream.cli.Waits.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.cli.console.Terminal;
import dev.satstream.kafka.Claims;
import dev.satstream.kafka.Topics;
import dev.satstream.model.file.ModelFile;
import dev.satstream.schemas.avro.PredictionRecord;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Ctrl-C on a pseudo-terminal, for each command that can take long. {@link RunIT} has it for {@code run}. */
class CtrlCIT {
    @TempDir
    Path folder;

    private static Outcome interrupt(String when, Object... words) {
        try (Child child = Child.onTerminal(words)) {
            child.awaitOutput(when);
            child.pressCtrlC();
            return child.finish();
        }
    }

    private static void assertStopped(Outcome outcome) {
        assertThat(outcome.code()).as(outcome.out()).isEqualTo(130);
        assertThat(outcome.out()).contains("stopped").doesNotContain("error", "\tat ");
    }

    @Test
    void trainSavesFirstAndASecondCtrlCSkipsAnEndlessEvaluation() {
        Broker broker = Broker.shared();
        broker.produce("interrupted", "--count 16").ok();
        try (Child train = Child.onTerminal(
                "train --name interrupted --topic interrupted --dataset sample --home",
                folder,
                Samples.TINY_MODEL,
                "--rounds 2000000000",
                broker.options())) {
            train.awaitOutput("run 'interrupted':");
            await().until(() -> Claims.readWithoutWaiting(broker.cluster()).containsKey("run/interrupted"));
            train.pressCtrlC();
            train.awaitOutput("saved the model and a checkpoint");
            assertThat(ModelFile.read(folder.resolve("runs/interrupted/model.safetensors"))
                            .version())
                    .startsWith("0-");
            train.pressCtrlC();
            assertThat(train.finish().ok().out()).contains("model.safetensors");
        }
        assertThat(broker.read(Topics.PREDICTIONS.name(), PredictionRecord.class))
                .noneMatch(record -> record.getRun().equals("interrupted"));
    }

    @Test
    void produceEndsWithWhatItHasWritten() {
        Broker broker = Broker.shared();
        Outcome outcome = interrupt(
                "at index [1-9]", "produce --topic cut --rate 50 --profile", Samples.PROFILE, broker.options());
        assertThat(outcome.ok().out())
                .contains("wrote " + Terminal.count(broker.indices("cut").size()) + " formulas");
    }

    @ParameterizedTest
    @CsvSource({
        "cluster --kafka-port 0 --registry-port 0, ready --",
        "evaluate --port 0, curves:",
        "dashboard --port 0, curves:",
        "serve --name none --port 0, answers:"
    })
    void aServerEndsInGoodOrder(String command, String ready) {
        assertThat(interrupt(
                                ready,
                                command,
                                "--home",
                                folder,
                                command.startsWith("cluster")
                                        ? List.of()
                                        : Broker.shared().options())
                        .ok()
                        .out())
                .contains("stopping");
    }

    @Test
    void generateLeavesOnlyWholeFiles() {
        assertStopped(interrupt(
                "generating",
                "generate --count 100000000 --variables 500 --threads 1 --certificates --profile",
                Samples.PROFILE,
                "--out",
                folder));
        Outcome.of("verify", folder).ok();
    }

    @Test
    void labelEndsWhileItsPipeStaysOpen() throws IOException {
        Path pipe = folder.resolve("pipe");
        Child.start(List.of("mkfifo", pipe.toString())).finish().ok();
        try (Child child = Child.onTerminal("label", pipe, "--out", folder.resolve("out"));
                OutputStream input =
                        Assertions.assertTimeoutPreemptively(Child.TIMEOUT, () -> Files.newOutputStream(pipe))) {
            // The first 512 bytes are awaited, to tell an archive.
            input.write(("c\n".repeat(256) + "p cnf 1 1\n1 0\np cnf 2 1\n").getBytes(StandardCharsets.UTF_8));
            await().until(() -> Files.exists(folder.resolve("out/sat/00000.cnf")));
            child.pressCtrlC();
            assertThat(child.finish().ok().out()).contains("wrote 1 formulas");
        }
        Outcome.of("verify", folder.resolve("out")).ok();
    }

    @Test
    void benchmarkLeavesNothing() {
        assertStopped(interrupt("solving", "benchmark 3-sat --tier medium --train 100000 --out", folder.resolve("b")));
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void reproduceStops() {
        assertStopped(interrupt("building the", "reproduce slack --home", folder, "--out", folder));
    }

    @Test
    void predictStops() {
        assertStopped(interrupt(
                "predicting on",
                "predict --rounds 2000000000 --model src/test/resources/fixtures/v1/lpgnn-recurrent.safetensors",
                Samples.BENCHMARK));
    }

    /** Each of these reads its last argument first, which is a pipe that stays empty. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "inspect",
                "verify",
                "profile --out none",
                "publish --dataset none",
                "audit --benchmark none --profile"
            })
    void aCommandThatOnlyReadsEndsAtOnce(String command) throws IOException {
        Path pipe = folder.resolve("pipe");
        Child.start(List.of("mkfifo", pipe.toString())).finish().ok();
        try (Child child = Child.onTerminal(command, pipe);
                OutputStream unused =
                        Assertions.assertTimeoutPreemptively(Child.TIMEOUT, () -> Files.newOutputStream(pipe))) {
            child.pressCtrlC();
            assertStopped(child.finish());
        }
    }

    /** They wait for a broker that takes the connection and never answers. */
    @ParameterizedTest
    @ValueSource(strings = {"metrics --name none", "export --topic none --out none"})
    void aCommandThatWaitsForKafkaStops(String command) throws IOException {
        try (ServerSocket silent = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
                Child child = Child.onTerminal(
                        command,
                        "--bootstrap-servers 127.0.0.1:" + silent.getLocalPort(),
                        "--schema-registry http://127.0.0.1:" + silent.getLocalPort())) {
            silent.setSoTimeout((int) Child.TIMEOUT.toMillis());
            silent.accept().close();
            child.pressCtrlC();
            assertStopped(child.finish());
        }
    }
}
