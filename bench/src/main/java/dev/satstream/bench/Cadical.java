package dev.satstream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;

/** The CaDiCaL program on the PATH. */
final class Cadical {
    static final int SAT = 10;
    static final int UNSAT = 20;

    /** One call: its exit code, its wall time and what it printed. */
    record Call(int code, double seconds, String output) {}

    private Cadical() {}

    static Call run(Path file, String option) {
        try {
            long start = System.nanoTime();
            Process process = new ProcessBuilder("cadical", "-n", option, file.toString())
                    .redirectErrorStream(true)
                    .start();
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            Call call = new Call(process.waitFor(), (System.nanoTime() - start) / 1e9, output);
            if (call.code() != SAT && call.code() != UNSAT) {
                throw new IllegalStateException("cadical failed: " + output);
            }
            return call;
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException("this measurement needs cadical on the PATH", e);
        }
    }
}
