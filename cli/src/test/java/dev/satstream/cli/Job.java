package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.cli.console.Shutdown;
import dev.satstream.cli.console.Signals;
import dev.satstream.core.Background;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** A command on a thread of this JVM. It starts far sooner than a {@link Child}, but it cannot be killed. */
final class Job implements AutoCloseable {
    private final Shutdown shutdown = new Shutdown();
    private final CompletableFuture<Outcome> outcome = new CompletableFuture<>();
    private final CompletableFuture<Void> thread;

    Job(Object... words) {
        thread = Background.run("job", () -> outcome.complete(Outcome.with(Map.of(), shutdown, words)));
    }

    void askToStop() {
        Signals.terminate(shutdown);
    }

    Outcome stop() {
        askToStop();
        return finish();
    }

    Outcome finish() {
        assertThat(Background.awaitQuietly(thread, Child.TIMEOUT))
                .as("ends in time")
                .isTrue();
        Background.join(thread);
        return outcome.join();
    }

    @Override
    public void close() {
        stop();
    }
}
