package dev.satstream.core;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/** A program of the user's. It ends with all that it has started, when it is closed and when this process exits. */
public final class ChildProcess implements AutoCloseable {
    private static final int KEPT_ERROR_CHARS = 2000;
    // The shell and the JDK both add this to the number of the signal that has ended a process.
    private static final int SIGNALLED = 128;
    private static final Set<ChildProcess> RUNNING = ConcurrentHashMap.newKeySet();

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> RUNNING.forEach(ChildProcess::close)));
    }

    private final Process process;
    private final CompletableFuture<String> lastErrors;

    public ChildProcess(String... words) {
        ProcessBuilder builder = new ProcessBuilder(words);
        // Otherwise Python's sets of strings have another order in each process.
        builder.environment().putIfAbsent("PYTHONHASHSEED", "0");
        try {
            process = builder.start();
        } catch (IOException e) {
            throw new BadInputException("" + e.getMessage(), e);
        }
        RUNNING.add(this);
        lastErrors = Background.supply(
                "errors", () -> process.errorReader(UTF_8).lines().reduce("", ChildProcess::tail));
    }

    private static String tail(String before, String line) {
        String all = before + "\n" + line;
        return all.substring(Math.max(0, all.length() - KEPT_ERROR_CHARS));
    }

    public Writer input() {
        return process.outputWriter(UTF_8);
    }

    public BufferedReader output() {
        return process.inputReader(UTF_8);
    }

    /** Waits for the end. */
    public int exitCode() {
        return Background.await(process::waitFor);
    }

    public boolean wasKilled() {
        return exitCode() > SIGNALLED;
    }

    /** How it ended, and then the end of its standard error. */
    public String describeEnd() {
        return (wasKilled() ? "was killed by signal " + (exitCode() - SIGNALLED) : "ended with code " + exitCode())
                + lastErrors.completeOnTimeout("", 1, TimeUnit.SECONDS).join().stripTrailing();
    }

    @Override
    public void close() {
        // Looking for descendants reads all of the system's processes, so one that has ended is spared that.
        if (RUNNING.remove(this) && process.isAlive()) {
            List<ProcessHandle> descendants = process.descendants().toList();
            process.destroyForcibly();
            descendants.forEach(ProcessHandle::destroyForcibly);
        }
    }
}
