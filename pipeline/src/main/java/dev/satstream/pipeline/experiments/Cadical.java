package dev.satstream.pipeline.experiments;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.core.ServiceException;
import dev.satstream.core.io.Dimacs;
import dev.satstream.generators.recipes.UniformClauses;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Stream;

/** The CaDiCaL program on the PATH. */
final class Cadical {
    private static final int SAT = 10;
    private static final int UNSAT = 20;

    /** One call: its exit code and its wall time. */
    private record Call(int code, double seconds) {}

    private Cadical() {}

    static boolean isInstalled() {
        return Stream.of(requireNonNullElse(System.getenv("PATH"), "").split(File.pathSeparator))
                .anyMatch(folder -> new File(folder, "cadical").canExecute());
    }

    /** A call that runs out of time has the code 0. */
    private static Call run(Path file, String... options) {
        try {
            long start = System.nanoTime();
            Process process = new ProcessBuilder(
                            Stream.concat(Stream.of("cadical", "-n", "-q", file.toString()), Stream.of(options))
                                    .toList())
                    .redirectErrorStream(true)
                    .start();
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            Call call = new Call(process.waitFor(), (System.nanoTime() - start) / 1e9);
            if (call.code() != SAT && call.code() != UNSAT && (call.code() != 0 || options.length == 0)) {
                throw new ServiceException("cadical failed: " + output);
            }
            return call;
        } catch (IOException | InterruptedException e) {
            throw new ServiceException("this measurement needs cadical on the PATH", e);
        }
    }

    /** The seconds that a formula takes; empty if that is more than the limit. */
    static OptionalDouble solve(Formula formula, int limit, Path scratch) {
        Path file = scratch.resolve("drawn.cnf");
        Dimacs.write(formula, file);
        Call call = run(file, "-t", Integer.toString(limit));
        return call.code() == 0 ? OptionalDouble.empty() : OptionalDouble.of(call.seconds());
    }

    /** The seconds of solving until both labels have come up. A call on a trivial formula is taken off each call. */
    static double generateAndTest(int n, Rng rng, Path scratch) {
        Path file = scratch.resolve("drawn.cnf");
        Path trivial = scratch.resolve("trivial.cnf");
        Dimacs.write(UniformClauses.threeSat(4, 4, new Rng(0)), trivial);
        Set<Integer> labels = new HashSet<>();
        double seconds = 0;
        while (labels.size() < 2) {
            Dimacs.write(UniformClauses.threeSat(n, UniformClauses.threeSatClauses(n), rng), file);
            double startUp = run(trivial).seconds();
            Call call = run(file);
            labels.add(call.code());
            seconds += call.seconds() - startUp;
        }
        // On a small formula, the noise in the start-up can exceed the solving.
        return Math.max(0, seconds);
    }
}
