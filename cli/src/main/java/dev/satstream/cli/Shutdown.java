package dev.satstream.cli;

import dev.satstream.core.Background;
import dev.satstream.core.StopSignal;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** Lets Ctrl-C or a TERM signal end a long-running command in good order, with that command's own exit code. */
final class Shutdown {
    private static final Duration GRACE = Duration.ofMinutes(2);

    private final StopSignal stop = new StopSignal();
    private final CompletableFuture<Integer> exitCode = new CompletableFuture<>();
    private volatile boolean watched;

    static Shutdown onSignals(Terminal terminal) {
        Shutdown shutdown = new Shutdown();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            if (shutdown.watched && !shutdown.exitCode.isDone()) {
                terminal.note("stopping");
                shutdown.stop.request();
                Background.awaitQuietly(shutdown.exitCode, GRACE);
                Runtime.getRuntime().halt(shutdown.exitCode.getNow(1));
            }
        }));
        return shutdown;
    }

    StopSignal watch() {
        watched = true;
        return stop;
    }

    void exit(int code) {
        exitCode.complete(code);
        System.exit(code);
    }
}
